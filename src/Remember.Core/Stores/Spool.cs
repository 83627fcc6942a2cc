using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Remember.Core.Stores;

/// <summary>
/// Reads a walk ahead of a script, so that the database's snapshot ends soon however slow the script is. A snapshot that
/// lasted would keep the log from being reused, and without a log it would hold off the script's own writes.
/// </summary>
/// <param name="session">
/// The session that it reads, which the spool takes over and ends. If null, that is the caller's own transaction, which no
/// other thread may use, and all is read at the start.
/// </param>
/// <param name="prefersScriptThread">
/// Whether the walk reads less on the script's thread, where it can run the script's tests. The script then reads it itself,
/// until it has spent about a second on other things.
/// </param>
internal sealed class Spool(IEnumerable<Visit> walk, IDisposable? session, bool prefersScriptThread) : IDisposable
{
    private const int FirstPage = 64;
    private const int StepsInPage = 1024;
    private const long WeightOfPage = 1 << 20;
    private const int PagesInMemory = 16;
    private const int DelaysForScript = 10;

    /// <summary>A script that wants only the first few entries has gone by then, and the rest is never read.</summary>
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(100);

    private readonly IEnumerator<Visit> _walk = walk.GetEnumerator();
    private readonly BlockingCollection<Func<List<Visit>>> _pages = [];
    private readonly ManualResetEventSlim _wanted = new();
    private readonly SpillFile _file = new();
    private readonly object _turn = new();
    private Thread? _reader;
    private bool _scriptReads = prefersScriptThread;
    private volatile bool _abandoned;
    private bool _ended;

    public IEnumerable<Visit> Start()
    {
        var first = NextPage(FirstPage);
        if (session is null || _ended)
        {
            ReadRest();
        }
        else
        {
            _reader = new Thread(ReadLater) { IsBackground = true, Name = "RememberModule cursor" };
            _reader.Start();
        }

        return first.Concat(LaterPages());
    }

    public void Dispose()
    {
        _abandoned = true;
        _wanted.Set();
        _reader?.Join();
        EndSession();
        _file.Dispose();
        _pages.Dispose();
        _wanted.Dispose();
    }

    private IEnumerable<Visit> LaterPages()
    {
        while (ReadInScript() is { } page)
        {
            foreach (var visit in page)
            {
                yield return visit;
            }
        }

        _wanted.Set();
        foreach (var visit in _pages.GetConsumingEnumerable().SelectMany(page => page()))
        {
            yield return visit;
        }
    }

    private List<Visit>? ReadInScript()
    {
        lock (_turn)
        {
            return _scriptReads && !_ended ? NextPage(FirstPage) : null;
        }
    }

    /// <summary>Waits until the rest is wanted, or the script has been found away from the walk often enough.</summary>
    private void TakeOver()
    {
        for (int delays = _scriptReads ? DelaysForScript : 1; delays > 0 && !_wanted.Wait(Delay);)
        {
            if (Monitor.TryEnter(_turn))
            {
                _scriptReads &= --delays > 0;
                Monitor.Exit(_turn);
            }
        }
    }

    private void ReadLater()
    {
        try
        {
            TakeOver();
            ReadRest();
        }
        catch (Exception error)
        {
            // The script meets it after the pages that were read.
            _pages.Add(() =>
            {
                ExceptionDispatchInfo.Throw(error);
                return [];
            });
            _pages.CompleteAdding();
        }
    }

    private void ReadRest()
    {
        while (!_abandoned && !_ended)
        {
            var page = NextPage(StepsInPage);
            bool fits = _pages.Count < PagesInMemory && page is [.., var last] && last.Fact.Weight() < WeightOfPage;
            _pages.Add(fits || page.Count == 0 ? () => page : _file.Keep(page));
        }

        EndSession();
        _pages.CompleteAdding();
    }

    private List<Visit> NextPage(int steps)
    {
        var page = new List<Visit>();
        for (long weight = 0; page.Count < steps && weight < WeightOfPage; weight += page[^1].Fact.Weight())
        {
            if (!_walk.MoveNext())
            {
                _ended = true;
                break;
            }

            page.Add(_walk.Current);
        }

        return page;
    }

    private void EndSession()
    {
        _walk.Dispose();
        Interlocked.Exchange(ref session, null)?.Dispose();
    }
}
