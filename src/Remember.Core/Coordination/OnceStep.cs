using System.Diagnostics;
using Remember.Core.History;
using Remember.Core.Stores;
using Remember.Core.Undo;

namespace Remember.Core.Coordination;

/// <summary>
/// A step that one caller among all runs, and whose result is kept at a que. It holds no writer off. Any value at the que means
/// that it is done, so whatever first puts something beneath a running step's que marks that as unfinished, in the same commit.
/// </summary>
internal sealed class OnceStep(Store store, Transaction tx, Que que)
{
    private const string Mark = "(unfinished)";

    public TimeSpan Term { get; init; } = Lease.DefaultTerm;

    /// <summary>How long to wait for another caller's run.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>Whether it runs even if it is done. The old result stays until there is a new one.</summary>
    public bool Force { get; init; }

    /// <summary>Whether the result will expire, which not every brain allows.</summary>
    public bool Expires { get; init; }

    /// <summary>What the history says of an exception from the block, or null for one that is no failure.</summary>
    public Func<Exception, string?> DescribeFailure { get; init; } = error => error.Message;

    private Mount Mount => store.Mounts.Keepers.Serving(que);

    /// <summary>This caller's running steps that this one lies beneath.</summary>
    private IEnumerable<OnceStep> Outer => Holdings.Of(tx).Steps.Where(step => step.Encloses(Mount.Brain, Mount.Inner(que)));

    private bool HasOldResult => Force && store.Contains(tx, que) && !IsMarked(que);

    /// <summary>The result of an earlier run, or null if the step has to run. It takes no lock.</summary>
    public Fact? Done()
    {
        bool isInForcedRun = Outer.Any(step => step.HasOldResult);
        if (Force || isInForcedRun || que.IsRoot || store.Recall(tx, que) is not { } done || done.Child(Mark) is not null)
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

        // The steps inside a step that runs again must run again too, and need its que for their results.
        Outer.FirstOrDefault(step => step.HasOldResult)?.DropResult();

        // A step whose result cannot be recorded would run again every time, so it does not run at all.
        store.CheckWritable(tx, que, Expires ? new Lifetime(TimeSpan.Zero) : default);
        bool wasDone = HasOldResult;
        tx.Caller.Explain($"Running {que}.");
        long started = Stopwatch.GetTimestamp();
        try
        {
            var (result, lifetime) = RunBlock(block);
            var duration = Stopwatch.GetElapsedTime(started);
            lease.Confirm();
            result = result.Child(Mark) is null ? result : result.Without([Mark]);
            void Write() => store.Remember(tx, que, result, force: false, lifetime);
            result = store.ThenRecall(tx, que, () =>
            {
                MarkStepsOfOthers();
                store.RecordRun(tx, que, new Run(duration), Write);
            }) ?? result;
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

    private T RunBlock<T>(Func<T> block)
    {
        var steps = Holdings.Of(tx).Steps;
        steps.Add(this);
        tx.BeforePut += MarkBefore;
        try
        {
            return block();
        }
        finally
        {
            tx.BeforePut -= MarkBefore;
            steps.Remove(this);
        }
    }

    private bool Encloses(LeafBrain brain, Que inner) => brain.LockName == Mount.Brain.LockName
        && inner.Count > Mount.Inner(que).Count && inner.StartsWith(Mount.Inner(que), KeyRule.Comparer(brain.CaseSensitive));

    private bool IsMarked(Que step) => store.Peek(tx, step)?.Kind == FactKind.Map && store.Contains(tx, step.Append(Mark));

    private void DropResult() => store.Remember(tx, que, FactMap.Empty().With(Mark, Scalar.Of(true)));

    private void MarkBefore(LeafBrain brain, Que inner)
    {
        if (brain == Mount.Brain && Encloses(brain, inner) && inner.Last != Mark && !store.Contains(tx, que))
        {
            store.Remember(tx, que.Append(Mark), Scalar.Of(true));
        }
    }

    /// <summary>The step around this one may have started it in another thread or process, and shows only by its lease.</summary>
    private void MarkStepsOfOthers()
    {
        var missing = Enumerable.Range(1, que.Count - 1).Select(que.Take)
            .Where(above => above.Count >= Mount.At.Count && !store.Contains(tx, above))
            .ToList();
        var held = missing.Count == 0 ? null : Mount.Brain.Leases!.List(tx.Caller);
        foreach (var step in missing.Where(above => held!.ContainsKey(LeaseNames.Of("once", Mount, above))))
        {
            store.Remember(tx, step.Append(Mark), Scalar.Of(true));
        }
    }

    private void WarnIfLeftDone() => Cleanup.Quietly(() =>
    {
        // A transaction that fails with the step takes back what the step wrote.
        if (!tx.IsOpen && !tx.Caller.Stopping.IsCancellationRequested && store.Contains(tx, que) && !IsMarked(que))
        {
            tx.Caller.Warn($"The block failed, but it left something at {que}, so the step now counts as done. "
                + "To run it again, use -Force or remove that que. Do not store a value at a step's own que.");
        }
    });
}
