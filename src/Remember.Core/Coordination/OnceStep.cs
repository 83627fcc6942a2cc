using System.Diagnostics;
using Remember.Core.History;
using Remember.Core.Stores;
using Remember.Core.Undo;

namespace Remember.Core.Coordination;

/// <summary>
/// A step that one caller among all runs, and whose result is kept at a que. It holds no writer off. Any value at the que means
/// that it is done, so the first step to store its result beneath a running step marks that as unfinished, in the same commit.
/// </summary>
internal sealed class OnceStep(Store store, Transaction tx, Que que)
{
    public const string Purpose = "once";
    public const string Mark = "(unfinished)";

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

    private bool HasOldResult => Force && HasResult;

    private bool HasResult => store.Contains(tx, que) && !IsMarked(store, tx, que);

    /// <summary>Whether a que holds the results of the steps inside a step or job that has not finished.</summary>
    public static bool IsMarked(Store store, Transaction tx, Que que) =>
        store.Peek(tx, que)?.Kind == FactKind.Map && store.Contains(tx, que.Append(Mark));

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

        using var lease = Lease.Take(tx, store, Purpose, que, Timeout, Term);
        if (Done() is { } done)
        {
            return done;
        }

        // The steps inside a step that runs again must run again too, and need its que for their results.
        Outer.FirstOrDefault(step => step.HasOldResult)?.DropResult();

        // A step whose result cannot be recorded would run again every time, so it does not run at all.
        store.CheckWritable(tx, que, Expires ? new Lifetime(TimeSpan.Zero) : default);
        tx.Caller.Explain($"Running {que}.");
        long started = Stopwatch.GetTimestamp();
        try
        {
            var (result, lifetime) = RunBlock(block);
            var duration = Stopwatch.GetElapsedTime(started);
            lease.Confirm();
            result = result.Child(Mark) is null ? result : result.Without([Mark]);
            result = Reservation.Lifted(() => store.ThenRecall(tx, que, () =>
            {
                // No reservation keeps another process away.
                if (!Force && HasResult)
                {
                    throw Errors.OwnQue(que, "step");
                }

                MarkOuterSteps();
                store.RecordRun(tx, que, new Run(duration), () => store.Remember(tx, que, result, Force, lifetime));
            })) ?? result;
            tx.Caller.Explain($"Ran {que} in {Errors.Seconds(duration)}.");
            return result;
        }
        catch (Exception error)
        {
            if (!tx.Caller.Stopping.IsCancellationRequested && DescribeFailure(error) is { } message)
            {
                store.RecordFailure(tx, que, new Run(Stopwatch.GetElapsedTime(started), RecordFields.ErrorText(message)));
            }

            throw;
        }
    }

    private T RunBlock<T>(Func<T> block)
    {
        var steps = Holdings.Of(tx).Steps;
        steps.Add(this);
        using var reservation = new Reservation(Mount, que, "step");
        try
        {
            return block();
        }
        finally
        {
            steps.Remove(this);
        }
    }

    private bool Encloses(LeafBrain brain, Que inner) => brain.LockName == Mount.Brain.LockName
        && inner.Count > Mount.Inner(que).Count && inner.StartsWith(Mount.Inner(que), KeyRule.Comparer(brain.CaseSensitive));

    private void DropResult() => Reservation.Lifted(() =>
    {
        store.Remember(tx, que, FactMap.Empty().With(Mark, Scalar.Of(true)));
        return true;
    });

    /// <summary>Outer steps and jobs are found by their leases, since they may run in another thread or process.</summary>
    private void MarkOuterSteps()
    {
        var missing = Enumerable.Range(1, que.Count - 1).Select(que.Take)
            .Where(above => above.Count >= Mount.At.Count && !store.Contains(tx, above))
            .ToList();
        var held = missing.Count == 0 ? null : Mount.Brain.Leases!.List(tx.Caller);
        bool IsRunning(Que above) => held!.ContainsKey(LeaseNames.Of(Purpose, Mount, above))
            || held.ContainsKey(LeaseNames.Of(ScheduledJob.Purpose, Mount, above));

        foreach (var step in missing.Where(IsRunning))
        {
            store.Remember(tx, step.Append(Mark), Scalar.Of(true));
        }
    }
}
