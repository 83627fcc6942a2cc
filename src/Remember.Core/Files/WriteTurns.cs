using System.Diagnostics;

namespace Remember.Core.Files;

/// <summary>
/// Makes the write lock of a file fair, and lets those who wait learn who has it. While nobody waits, a turn costs one
/// look for a file that is not there.
/// </summary>
/// <param name="file">What is locked.</param>
/// <param name="store">The file that messages name, and whose permissions the side files get.</param>
internal sealed class WriteTurns(string file, string store, TimeSpan timeout)
{
    /// <summary>Short, or the first in line would miss the gaps that a writer outside the line leaves.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(5);

    /// <summary>A handover takes longer than a small write, so whoever has a turn may go on writing for this long.</summary>
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(20);

    private static readonly TimeSpan NamedAfter = TimeSpan.FromMilliseconds(50);

    private readonly string _line = TicketInFile.PathFor(file);
    private readonly string _marker = PrivateFiles.Beside(file, "writer");
    private long _sliceStarted;
    private bool _hasWritten;

    /// <summary>Dispose the result when the lock is released. If this throws, the lock may still have been taken.</summary>
    public IDisposable Take(ICaller caller, Func<bool> tryLock)
    {
        if (Stopwatch.GetElapsedTime(_sliceStarted) > Slice || !tryLock())
        {
            using var ticket = new TicketInFile(_line, store);
            using var polling = new PollTimer(caller, TimeProvider.System, timeout) { LongestPause = LongestPause };
            if (!FairWait.Take(caller, ticket, polling, tryLock, Status))
            {
                throw Errors.StoreBusy(store, timeout, Writer());
            }

            _sliceStarted = Stopwatch.GetTimestamp();
        }

        if (!_hasWritten)
        {
            // A crash may have left one.
            PrivateFiles.TryDelete(_marker);
            _hasWritten = true;
        }

        return new Turn(_marker, store);
    }

    private string Status() => $"Waiting for {Writer() ?? "another writer"}, to write {store}";

    private string? Writer() =>
        LockedMarkerFile.Read(_marker) is [var writer] && !LockedMarkerFile.IsAbandoned(_marker) ? writer : null;

    /// <summary>Puts up the writer's name if the write lasts.</summary>
    private sealed class Turn : IDisposable
    {
        private readonly DateTime _since = DateTime.UtcNow;
        private readonly Timer _timer;
        private LockedMarkerFile? _marker;
        private bool _ended;

        public Turn(string path, string store)
        {
            _timer = new Timer(_ => Announce(path, store));
            _timer.Change(NamedAfter, Timeout.InfiniteTimeSpan);
        }

        public void Dispose()
        {
            _timer.Dispose();
            lock (_timer)
            {
                _ended = true;
                _marker?.Remove();
            }
        }

        private void Announce(string path, string store)
        {
            try
            {
                lock (_timer)
                {
                    if (!_ended)
                    {
                        PrivateFiles.TryDelete(path);
                        _marker = new LockedMarkerFile(path, store);
                        _marker.Add(Processes.Since(Processes.Own, _since));
                    }
                }
            }
            catch (Exception)
            {
                // The writer stays unnamed. An error that left this thread would end the process.
            }
        }
    }
}
