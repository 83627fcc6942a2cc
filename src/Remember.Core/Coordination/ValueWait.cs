using System.Diagnostics;
using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>Waits for what another script writes.</summary>
internal static class ValueWait
{
    /// <summary>With a brain that announces changes, only a deadline or a condition on the time can go unannounced.</summary>
    private static readonly TimeSpan WatchedPause = TimeSpan.FromSeconds(1);

    /// <summary>The fact at a que, once there is one that satisfies the condition.</summary>
    public static Fact WaitFor(this Store store, Transaction tx, Que que, TimeSpan? timeout, Func<Fact, bool> condition)
    {
        if (tx.IsOpen)
        {
            throw Errors.WaitInTransaction(que);
        }

        tx.Caller.Explain($"Waiting for {que}.");
        using var polling = new PollTimer(tx.Caller, store.Brain.Time, timeout);
        using var latest = new LatestFact(tx, store, que);
        var watches = new List<IDisposable?>();
        try
        {
            watches.AddRange(store.Mounts.Reached(que).Select(mount => mount.Brain.Watch(polling.Signal)));
            if (!watches.Contains(null))
            {
                polling.LongestPause = WatchedPause;
            }

            Fact? tested = null;
            long nextTest = 0;
            while (true)
            {
                // The condition may depend on the time, so the same fact is tested again, but less often if that is slow.
                var fact = latest.Read();
                long started = Stopwatch.GetTimestamp();
                if (fact is not null && (fact != tested || started >= nextTest))
                {
                    if (condition(fact))
                    {
                        return fact;
                    }

                    (tested, nextTest) = (fact, started + ((Stopwatch.GetTimestamp() - started) * 10));
                }

                tx.Caller.ShowProgress(() => $"Waiting for {que}");
                if (!polling.Pause())
                {
                    throw Errors.WaitTimeout(que, timeout!.Value, exists: fact is not null);
                }
            }
        }
        finally
        {
            watches.ForEach(watch => watch?.Dispose());
        }
    }

    /// <summary>Reads a que again only if it may have changed.</summary>
    private sealed class LatestFact(Transaction tx, Store store, Que que) : IDisposable
    {
        private ChangeWatch? _watch;
        private Fact? _fact;

        public Fact? Read()
        {
            // Looking for the que notices a parent that has expired, and a file that has been replaced.
            if (!store.Contains(tx, que))
            {
                _fact = null;
            }
            else if (_fact is null || _watch!.MayDiffer(que, _fact))
            {
                _watch?.Dispose();
                _watch = null;
                _watch = new ChangeWatch(tx, store, que);
                _fact = store.Recall(tx, que);
            }

            return _fact;
        }

        public void Dispose() => _watch?.Dispose();
    }
}
