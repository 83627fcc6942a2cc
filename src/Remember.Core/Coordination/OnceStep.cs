using System.Diagnostics;
using Remember.Core.History;
using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>A step that one caller among all runs, and whose result is kept at a que. It holds no writer off.</summary>
internal sealed class OnceStep(Store store, Transaction tx, Que que)
{
    public TimeSpan Term { get; init; } = Lease.DefaultTerm;

    /// <summary>How long to wait for another caller's run.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>Whether it runs even if it is done. The old result stays until there is a new one.</summary>
    public bool Force { get; init; }

    /// <summary>Whether the result will expire, which not every brain allows.</summary>
    public bool Expires { get; init; }

    /// <summary>What the history says of an exception from the block, or null for one that is no failure.</summary>
    public Func<Exception, string?> DescribeFailure { get; init; } = error => error.Message;

    /// <summary>The result of an earlier run, or null if the step has to run. It takes no lock.</summary>
    public Fact? Done()
    {
        if (Force || que.IsRoot || store.Recall(tx, que) is not { } done)
        {
            return null;
        }

        tx.Caller.Explain($"Skipped {que}, which is already done.");
        return done;
    }

    /// <summary>Runs the step unless another caller has done so meanwhile, and gives the result as it is stored.</summary>
    public Fact Run(Func<(Fact Result, Lifetime Lifetime)> block)
    {
        if (que.IsRoot)
        {
            throw Errors.InvalidQue(
                "The root always exists, so a block given for it would never run. Give a que that names the step.");
        }

        using var lease = Lease.Take(tx, store, "once", que, Timeout, Term);
        if (Done() is { } done)
        {
            return done;
        }

        // A step whose result cannot be recorded would run again every time, so it does not run at all.
        store.CheckWritable(tx, que, Expires ? new Lifetime(TimeSpan.Zero) : default);
        bool wasDone = Force && store.Contains(tx, que);
        tx.Caller.Explain($"Running {que}.");
        long started = Stopwatch.GetTimestamp();
        try
        {
            var (result, lifetime) = block();
            var duration = Stopwatch.GetElapsedTime(started);
            lease.Confirm();
            void Write() => store.Remember(tx, que, result, force: false, lifetime);
            result = store.ThenRecall(tx, que, () => store.RecordRun(tx, que, new Run(duration), Write)) ?? result;
            wasDone = true;
            tx.Caller.Explain($"Ran {que} in {Errors.Seconds(duration)}.");
            return result;
        }
        catch (Exception error)
        {
            if (!tx.Caller.Stopping.IsCancellationRequested && DescribeFailure(error) is { } message)
            {
                store.RecordFailure(tx, que, Stopwatch.GetElapsedTime(started), message);
            }

            if (!wasDone && error is not MemoryException { Id: ErrorId.LockLost })
            {
                WarnIfLeftDone();
            }

            throw;
        }
    }

    private void WarnIfLeftDone()
    {
        try
        {
            // A transaction that fails with the step takes back what the step wrote.
            if (!tx.IsOpen && !tx.Caller.Stopping.IsCancellationRequested && store.Contains(tx, que))
            {
                tx.Caller.Warn($"The block failed, but it left something at {que}, so the step now counts as done. "
                    + "To run it again, use -Force or remove that que. Do not store other values or steps under a step's que.");
            }
        }
        catch (MemoryException)
        {
            // The step's own failure is the one to report.
        }
    }
}
