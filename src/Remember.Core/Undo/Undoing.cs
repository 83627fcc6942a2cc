using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>Reverts changes at and beneath a que, in one transaction.</summary>
/// <param name="force">Whether to go ahead though the history lacks changes, or values that expire would be lost.</param>
internal sealed class Undoing(Store store, Transaction tx, bool force)
{
    private readonly List<Reading> _readings = [];

    /// <summary>If set, it is told what would change, and nothing is locked or written.</summary>
    public Action<Difference>? Preview { get; init; }

    /// <param name="since">All changes after this time are reverted. Without it, only the latest not yet undone is.</param>
    public void Undo(Que que, DateTime? since)
    {
        var reached = store.Mounts.Keepers.Reached(que);
        if (reached.Length == 1)
        {
            MountWriter.RequireWritable(reached[0], que);
        }

        var recorded = Array.FindAll(reached, mount => !mount.ReadOnly && Histories.IsOn(tx, mount));
        if (recorded.Length == 0)
        {
            throw Errors.HistoryOff(que, reached[0].Brain);
        }

        // A store that has not been made has no changes, and is not made for this.
        var existing = Array.FindAll(recorded, mount => Histories.Use(tx, mount, _ => true));
        Run(existing, () =>
        {
            Choose(Array.ConvertAll(existing, mount => Open(mount, que)), que, since).ForEach(Apply);
            foreach (var mount in reached.Except(recorded).Where(mount => !mount.ReadOnly))
            {
                tx.Caller.Warn($"The {mount.Brain.Name} brain at {mount.At} keeps no history, so it is not part of an undo.");
            }
        });
    }

    /// <summary>Reverts the changes of some listed lines. Those that have been undone already are passed over.</summary>
    public void Undo(IEnumerable<Change> lines)
    {
        var byMount = lines.OrderByDescending(line => (line.Record.Id, line.Touch.Index))
            .ToLookup(line => store.Mounts.Keepers.Serving(line.Que));
        Run(byMount.Select(own => own.Key), () =>
        {
            foreach (var own in byMount)
            {
                UndoLines(own.Key, [.. own]);
            }
        });
    }

    /// <summary>One plan for each brain that has a part of the latest change, or any change since the time.</summary>
    private List<UndoPlan> Choose(Timeline[] timelines, Que que, DateTime? since)
    {
        var plans = timelines
            .SelectMany(timeline => UndoPlan.All(timeline, timeline.Mount.Inner(que), since).Where(Matters).Take(1))
            .ToList();
        if (since is not null && !force
            && timelines.Max(timeline => (DateTime?)timeline.CompleteFrom(timeline.Mount.Inner(que))) is { } from && since < from)
        {
            throw Errors.SinceNoLongerKept(que, from);
        }

        var latest = plans.MaxBy(plan => plan.Latest.Time) ?? throw Errors.NoChange(
            que, since is not null, timelines.Max(timeline => timeline.DroppedUntil(timeline.Mount.Inner(que))));
        var other = Array.Find(timelines, one => one != latest.Timeline && one.MayLack(one.Mount.Inner(que), latest.Latest));
        if (other is not null && since is null && !force)
        {
            throw Errors.PartNoLongerKept(que, other.Mount);
        }

        plans.RemoveAll(plan => since is null && plan.Latest.GlobalChangeId != latest.Latest.GlobalChangeId);
        return plans.Exists(plan => plan.Rewind.Changed.Any() || plan.Rewind.Conflict is not null)
            ? plans
            : throw Errors.OnlyExpiring(que, since is not null);
    }

    private void UndoLines(Mount mount, List<Change> lines)
    {
        var first = lines[0].Que;
        MountWriter.RequireWritable(mount, first);

        // An undo and the change that it reverted add up to nothing.
        var changes = lines.Select(line => line.Record.LocalChangeId).ToHashSet();
        if (lines.Find(line => line.Record.Reversal is { } undo && !changes.Contains(undo.LocalChangeId)) is { } alone)
        {
            throw Errors.LineIsAnUndo(alone.Que);
        }

        // Elements that went together come back together, or the indexes would shift.
        var meant = lines.Where(line => line.Record.Reversal is null)
            .Select(line => (line.Record, line.Touch.IsNarrowed ? line.Touch.Que : line.Touch.Edit.Extent))
            .ToList();
        var timeline = Histories.IsOn(tx, mount) ? Open(mount, mount.At) : throw Errors.HistoryOff(first, mount.Brain);
        foreach (var plan in meant.Count == 0 ? [] : UndoPlan.For(timeline, Que.Root, meant).Where(Matters))
        {
            Apply(plan);
        }
    }

    /// <summary>A transaction may have ended with all as it was before. Reverting that would look like doing nothing.</summary>
    private bool Matters(UndoPlan plan) =>
        plan.Rewind.Changed.Any() || (!force && (plan.Rewind.Conflict is not null || plan.Rewind.LacksExpiring));

    private void Run(IEnumerable<Mount> mounts, Action work)
    {
        if (Preview is null)
        {
            tx.Run(() =>
            {
                tx.JoinAll(mounts);
                work();
            });
            return;
        }

        try
        {
            work();
        }
        finally
        {
            _readings.ForEach(reading => reading.Dispose());
            _readings.Clear();
        }
    }

    /// <summary>Putting a key or an element back rewrites its map or list, so no other writer may be in those.</summary>
    private Timeline Open(Mount mount, Que que)
    {
        if (Preview is null)
        {
            tx.Join(mount.Brain, WriteScope.Transaction)
                .Lock(new([.. mount.Inner(que).SkipLast(1).TakeWhile(key => !Que.IsIndex(key, int.MaxValue, out _))]));
        }

        var reading = Histories.BeginRead(tx, mount);
        _readings.Add(reading);
        return new Timeline(tx.Caller, mount, reading.Session, reading.Session.History!);
    }

    private void Apply(UndoPlan plan)
    {
        var (mount, rewind) = (plan.Mount, plan.Rewind);
        if (rewind.Conflict is { } conflict && !force)
        {
            throw Errors.UndoConflict(mount.At.Concat(conflict.Edit.Extent), conflict.Record.Time);
        }

        if (!force && rewind.LosesExpiring)
        {
            throw Errors.WouldLoseExpiring(mount.At.Concat(plan.Que));
        }

        if (Preview is null)
        {
            Write(plan);
        }
        else
        {
            rewind.Changed.SelectMany(part => Comparison.Exact.Between(mount.At.Concat(part.Que), part.Old, part.New))
                .ToList().ForEach(Preview);
        }

        if (rewind.LacksExpiring)
        {
            tx.Caller.Warn($"Some values at {mount.At.Concat(plan.Que)} had an expiry time. The history never keeps those, "
                + "so they stay gone, as if they had expired.");
        }
    }

    private void Write(UndoPlan plan)
    {
        var change = tx.ChangeIn(plan.Mount.Brain);
        change.Reversal = plan.Reversal;
        foreach (var (que, old, fact) in plan.Rewind.Changed)
        {
            if (fact is null)
            {
                WriterAt(plan, que).Remove();
            }
            else
            {
                WriterAt(plan, que).Put(fact, force, old);
            }
        }

        if (plan.UsesRowIds)
        {
            MoveBack(plan);
        }

        change.Reversal = null;
        change.SaveLatest();
    }

    /// <summary>Keys that have come back are last in their map. If a row's old id no longer fits, the map is rewritten.</summary>
    private void MoveBack(UndoPlan plan)
    {
        if (plan.Touches.SkipWhile(touch => WriterAt(plan, touch.Que).TryMoveBack(touch.Edit)).ToList() is [var first, ..] rest)
        {
            var old = plan.Timeline.Session.Read(first.Que.Parent)!;
            var map = new MutableFact(old);
            rest.ForEach(touch => map.MoveAfter(touch.Que.Last, touch.Edit.PreviousKey));
            WriterAt(plan, first.Que.Parent).Put(map.ToFact(), force: false, old);
        }
    }

    private MountWriter WriterAt(UndoPlan plan, Que inner) => new(tx, plan.Mount, plan.Mount.At.Concat(inner));
}
