using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>Reverts changes at and beneath a que, in one transaction.</summary>
internal static class Undoing
{
    /// <param name="since">All changes from this time on are reverted. Without it, only the latest not yet undone is.</param>
    /// <param name="force">Whether to go ahead in spite of changes that the history does not have.</param>
    public static void Undo(this Store store, Transaction tx, Que que, DateTime? since, bool force)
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

        UndoPlan? PlanIn(Timeline timeline) =>
            UndoPlan.All(timeline, timeline.Mount.Inner(que), since).FirstOrDefault(plan => Matters(plan, force));

        // A store that has not been made has no changes, and is not made for this.
        var existing = Array.FindAll(recorded, mount => Histories.Use(tx, mount, _ => true));
        tx.Run(() =>
        {
            tx.JoinAll(existing);
            var timelines = Array.ConvertAll(existing, mount => Lock(tx, mount, que));
            var plans = timelines.Select(PlanIn).OfType<UndoPlan>().ToList();
            var latest = plans.MaxBy(plan => plan.Latest.Time);
            var droppedUntil = timelines.Max(timeline => timeline.DroppedUntil(timeline.Mount.Inner(que)));
            if (since <= droppedUntil && !force)
            {
                throw Errors.SinceNoLongerKept(que, droppedUntil!.Value);
            }

            if (latest is null)
            {
                throw Errors.NoChange(que, since is not null, droppedUntil);
            }

            plans.RemoveAll(plan => since is null && plan.Latest.GlobalChangeId != latest.Latest.GlobalChangeId);
            if (!plans.Exists(plan => Matters(plan, force: true) || plan.Rewind.Conflict is not null))
            {
                throw Errors.OnlyExpiring(que, since is not null);
            }

            bool leavesRemovals = since is null && latest.EndsSeriesOfRemovals;
            plans.ForEach(plan => Apply(tx, plan, force));
            if (leavesRemovals)
            {
                tx.Caller.Warn($"Only the last of several removals at {que} was undone, because each one was a separate change. "
                    + "To undo the others, run Undo-Memory again or give -Since. Get-MemoryHistory lists them.");
            }

            var forgetful = timelines.Where(one =>
                since is null && one.Mount != latest.Mount && one.MayLack(one.Mount.Inner(que), latest.Latest));
            WarnOfGaps(tx, que, plans, reached.Except(recorded).Concat(forgetful.Select(timeline => timeline.Mount)));
        });
    }

    /// <summary>Reverts the changes of some listed lines. Those that have been undone already are passed over.</summary>
    public static void Undo(this Store store, Transaction tx, IEnumerable<Change> lines, bool force) => tx.Run(() =>
    {
        foreach (var undo in lines.Where(line => line.Record.Reversal is not null))
        {
            tx.Caller.Warn(
                $"A line at {undo.Que} was skipped, because it is an undo. To revert it, use -Since with a time just before it.");
        }

        var byMount = lines.Where(line => line.Record.Reversal is null)
            .OrderByDescending(line => (line.Record.Id, line.Touch.Index))
            .ToLookup(line => store.Mounts.Keepers.Serving(line.Que));
        tx.JoinAll(byMount.Select(own => own.Key));
        foreach (var own in byMount)
        {
            var (mount, first) = (own.Key, own.First().Que);
            MountWriter.RequireWritable(mount, first);
            var timeline = Histories.IsOn(tx, mount) ? Lock(tx, mount, mount.At) : throw Errors.HistoryOff(first, mount.Brain);

            // Elements that went together come back together, or the indexes would shift.
            var meant = own.Select(line => (line.Record, line.Touch.IsNarrowed ? line.Touch.Que : line.Touch.Edit.Extent));
            List<UndoPlan> done = [];
            foreach (var plan in UndoPlan.For(timeline, Que.Root, [.. meant]).Where(plan => Matters(plan, force)))
            {
                Apply(tx, plan, force);
                done.Add(plan);
            }

            WarnOfGaps(tx, first, done, leftAlone: []);
            if (done.Count == 0)
            {
                tx.Caller.Explain($"Skipped a change at {first} that has nothing left to undo.");
            }
        }
    });

    /// <summary>A transaction may have ended with all as it was before. Reverting that would look like doing nothing.</summary>
    private static bool Matters(UndoPlan plan, bool force) =>
        plan.Rewind.Changed.Any() || (!force && (plan.Rewind.Conflict is not null || plan.Rewind.LacksExpiring));

    /// <summary>Putting a key or an element back rewrites its map or list, so no other writer may be in those.</summary>
    private static Timeline Lock(Transaction tx, Mount mount, Que que)
    {
        var session = tx.Join(mount.Brain, WriteScope.Transaction);
        session.Lock(new([.. mount.Inner(que).SkipLast(1).TakeWhile(key => !Que.IsIndex(key, int.MaxValue, out _))]));
        tx.ChangeIn(mount.Brain).Flush();
        return new Timeline(tx.Caller, mount, session, session.History!);
    }

    /// <summary>Keys that have come back are last in their map. If a row's old id no longer fits, the map is rewritten.</summary>
    private static void MoveBack(Transaction tx, UndoPlan plan)
    {
        MountWriter WriterAt(Que inner) => new(tx, plan.Mount, plan.Mount.At.Concat(inner));

        if (plan.Touches.SkipWhile(touch => WriterAt(touch.Que).TryMoveBack(touch.Edit)).ToList() is [var first, ..] rest)
        {
            var old = plan.Timeline.Session.Read(first.Que.Parent)!;
            var map = new MutableFact(old);
            rest.ForEach(touch => map.MoveAfter(touch.Que.Last, touch.Edit.PreviousKey));
            WriterAt(first.Que.Parent).Put(map.ToFact(), force: false, old);
        }
    }

    private static void Apply(Transaction tx, UndoPlan plan, bool force)
    {
        var mount = plan.Mount;
        if (plan.Rewind.Conflict is { } conflict && !force)
        {
            throw Errors.UndoConflict(mount.At.Concat(conflict.Edit.Extent), conflict.Record.Time);
        }

        var change = tx.ChangeIn(mount.Brain);
        change.Reversal = plan.Reversal;
        foreach (var (que, old, fact) in plan.Rewind.Changed)
        {
            var writer = new MountWriter(tx, mount, mount.At.Concat(que));
            if (fact is null)
            {
                writer.Remove();
            }
            else
            {
                writer.Put(fact, force, old);
            }
        }

        if (plan.UsesRowIds)
        {
            MoveBack(tx, plan);
        }

        change.Reversal = null;
        change.Flush();
    }

    private static void WarnOfGaps(Transaction tx, Que que, List<UndoPlan> plans, IEnumerable<Mount> leftAlone)
    {
        if (plans.Exists(plan => plan.Rewind.LacksExpiring))
        {
            tx.Caller.Warn($"Some values at {que} had an expiry time. The history never keeps those, so they were not restored.");
        }

        if (plans.Exists(plan => plan.Rewind.LosesExpiring))
        {
            tx.Caller.Warn(
                $"The undo also removed values at {que} that had an expiry time. The history cannot bring those back.");
        }

        foreach (var mount in leftAlone)
        {
            string why = mount.ReadOnly ? "is read-only"
                : Histories.IsOn(tx, mount) ? "no longer keeps changes as old as this one"
                : "keeps no history";
            tx.Caller.Warn($"The {mount.Brain.Name} brain at {mount.At} {why}, so nothing was undone there.");
        }
    }
}
