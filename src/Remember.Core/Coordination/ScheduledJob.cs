using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>A lock, an outer step that is cleared when it succeeds, and a record of runs.</summary>
internal sealed class ScheduledJob(Store store, Transaction tx, Que que)
{
    public const string Purpose = "job";

    private readonly Que _record = JobRecord.QueOf(que);

    public TimeSpan Term { get; init; } = Lease.DefaultTerm;

    public TimeSpan? LateAfter { get; init; }

    /// <summary>What the record says of an exception from the block.</summary>
    public Func<Exception, string> DescribeFailure { get; init; } = error => error.Message;

    private DateTime Now => store.Brain.Time.GetUtcNow().UtcDateTime;

    private bool HasSteps => OnceStep.IsMarked(store, tx, que);

    /// <summary>Runs the block, unless another run has the lock.</summary>
    public void Run(Action block)
    {
        if (tx.IsOpen || que.IsRoot || store.Mounts.Keys.Equals(que[0], JobRecord.Key))
        {
            throw tx.IsOpen ? Errors.JobInTransaction(que) : Errors.InvalidQue($"{que} cannot name a job. Give another que.");
        }

        using var lease = TakeOrSkip();
        if (lease is null)
        {
            return;
        }

        var run = Begin(RunState.Running, lease.Token);
        try
        {
            ClearQue(keepsSteps: true);
            using (new Reservation(store.Mounts.Keepers.Serving(que), que, "job"))
            {
                block();
            }

            lease.Confirm();
            tx.Run(() =>
            {
                ClearQue(keepsSteps: false);
                End(tx, run with { State = RunState.Succeeded });
            });
        }
        catch (Exception error)
        {
            var failed = run with { State = RunState.Failed, Error = DescribeFailure(error) };
            Cleanup.Run(tx.Caller, caller => End(tx.NewIndependent(caller), failed), secondsAfterStop: 2);
            throw;
        }
    }

    /// <summary>Removes the record and the unfinished steps of a job that is not running.</summary>
    public void Retire() => tx.Run(() =>
    {
        using var lease = Lease.Take(tx, store, Purpose, que, TimeSpan.Zero, Term);
        store.Forget(tx, _record);
        if (HasSteps)
        {
            store.Forget(tx, que);
        }
    });

    private Lease? TakeOrSkip()
    {
        try
        {
            var lease = Lease.Take(tx, store, Purpose, que, TimeSpan.Zero, Term);
            using var taken = new Tentative(lease.Dispose);
            return lease.IsNested ? throw Errors.JobInsideItself(que) : taken.Keep(lease);
        }
        catch (MemoryException error) when (error.Id == ErrorId.LockTimeout)
        {
            Begin(RunState.Skipped, Guid.NewGuid());
            if (store.Recall(tx, _record) is { } record && JobRecord.Read(record, _record).IsLate(Now))
            {
                var holder = HeldLock.Beneath(store, tx, que).FirstOrDefault(held => held.Purpose == Purpose)?.Holder;
                throw Errors.JobHangs(que, holder?.ToString() ?? "another run");
            }

            tx.Caller.Explain($"Skipped {que}, which is running.");
            return null;
        }
    }

    /// <summary>Empties the job's que, and fails if that would lose anything but steps.</summary>
    private void ClearQue(bool keepsSteps)
    {
        bool hasSteps = HasSteps;
        if (!hasSteps && store.Peek(tx, que) is { } there
            && (there.Kind != FactKind.Map || store.List(tx, que, limit: 1).Count > 0))
        {
            throw Errors.JobOverData(que);
        }

        if (!(hasSteps && keepsSteps))
        {
            store.Forget(tx, que);
        }
    }

    private JobRun Begin(RunState state, Guid id) => store.WhileLocked(tx, _record, () =>
    {
        var run = new JobRun(id, state, Now, Environment.MachineName, tx.Caller.Script?.ToString());
        if (!store.Contains(tx, _record))
        {
            store.Remember(tx, _record, JobRecord.New(que, run.Started));
        }

        // A skipped call may be a person's, who has left out -LateAfter.
        var lateAfter = _record.Append(nameof(JobRecord.LateAfter));
        if ((state == RunState.Running || LateAfter is not null)
            && !Fact.AreSame(store.Recall(tx, lateAfter), Scalar.Of(LateAfter)))
        {
            store.Remember(tx, lateAfter, Scalar.Of(LateAfter));
        }

        var runs = _record.Append(state == RunState.Skipped ? nameof(JobRecord.Skipped) : nameof(JobRecord.Runs));
        store.Append(tx, runs, [run.ToFact()]);
        if (store.Peek(tx, runs)?.Length > JobRecord.RunsKept)
        {
            store.ForgetChildren(tx, runs, ["0"]);
        }

        return run;
    });

    /// <summary>The run is the last one, unless it has lost its lock.</summary>
    private void End(Transaction ending, JobRun run) => store.WhileLocked(ending, _record, () =>
    {
        var (runs, now) = (_record.Append(nameof(JobRecord.Runs)), Now);
        var own = Enumerable.Range(0, store.Peek(ending, runs)?.Length ?? 0).Reverse()
            .Select(index => runs.Append(Que.KeyOf(index)))
            .FirstOrDefault(at => JobRun.Read(store.Recall(ending, at)!, _record) is { State: RunState.Running } one
                && one.Id == run.Id);
        if (own is not null)
        {
            store.Remember(ending, own, (run with { Ended = now }).ToFact());
            if (run.State == RunState.Succeeded)
            {
                store.Remember(ending, _record.Append(nameof(JobRecord.LastSuccess)), new Scalar(now));
            }
        }
    });
}
