using Remember.Core.Brains;
using Remember.Core.History;
using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>Reverts changes at and beneath a que, in one transaction.</summary>
internal static class Undoing
{
    /// <param name="store">The store.</param>
    /// <param name="tx">The transaction.</param>
    /// <param name="que">The que.</param>
    /// <param name="since">All changes from this time on are reverted. Without it, only the latest not yet undone is.</param>
    /// <param name="force">Whether to go ahead in spite of changes that the history does not have.</param>
    public static void Undo(this Store store, Transaction tx, Que que, DateTime? since, bool force)
    {
        var reached = store.Mounts.Reached(que);
        if (reached.Length == 1)
        {
            MountWriter.RequireWritable(reached[0], que);
        }

        var recorded = Array.FindAll(reached, mount => !mount.ReadOnly && Histories.IsOn(tx, mount));
        if (recorded.Length == 0)
        {
            throw Errors.HistoryOff(que, reached[0].Brain.Name, canHaveOne: reached[0].Brain.HistoryOptions is not null);
        }

        // A transaction may have ended with all as it was before. Reverting that would look like doing nothing.
        bool Matters(Plan plan) => (plan.Rewind.Conflict is not null && !force) || plan.Rewind.Changed.Any();

        // A store that has not been made has no changes, and is not made for this.
        var existing = Array.FindAll(recorded, mount => Histories.Use(tx, mount, (_, _) => true));
        tx.Run(() =>
        {
            tx.JoinAll(existing);
            var timelines = Array.ConvertAll(existing, mount => Lock(tx, mount, que));
            var plans = timelines
                .Select(timeline => Plans(timeline, Histories.Inner(timeline.Mount, que), since).FirstOrDefault(Matters))
                .OfType<Plan>()
                .ToList();
            var droppedUntil = timelines.Max(timeline => timeline.DroppedUntil);
            if (since <= droppedUntil && !force)
            {
                throw Errors.SinceNoLongerKept(que, droppedUntil!.Value);
            }

            var latest = plans.MaxBy(plan => plan.Latest.Time) ?? throw Errors.NoChange(que, since is not null, droppedUntil);
            plans.RemoveAll(plan => since is null && plan.Latest.Change != latest.Latest.Change);
            bool leavesRemovals = since is null && EndsSeriesOfRemovals(timelines, que, latest);
            plans.ForEach(plan => Apply(tx, plan, force));
            if (leavesRemovals)
            {
                tx.Warn($"Only the last of several removals at {que} was undone, because each one was a separate change. "
                    + "To undo the others, run Undo-Memory again or give -Since. Get-MemoryHistory lists them.");
            }

            WarnOfGaps(tx, que, plans, reached.Except(recorded));
        });
    }

    private static Timeline Lock(Transaction tx, Mount mount, Que que)
    {
        var session = tx.Join(mount.Brain, WriteScope.Transaction);
        session.Lock(Histories.Inner(mount, que));
        tx.FlushHistory(mount.Brain);
        return new Timeline(tx, mount, session, session.History!);
    }

    private static IEnumerable<Plan> Plans(Timeline timeline, Que que, DateTime? since) =>
        (since is { } time ? [Since(timeline, que, time)] : NotYetUndone(timeline, que))
            .Where(touches => touches.Count > 0)
            .Select(touches => new Plan(
                timeline.Mount,
                touches,
                Rewind.Undo(timeline, que, touches),
                new Reversal(que, (since is null ? touches[0] : touches[^1]).Step.Id, touches[^1].Step.Start)));

    /// <summary>A transaction that was under way at that time is reverted whole.</summary>
    private static List<Touch> Since(Timeline timeline, Que que, DateTime since)
    {
        var starts = new HashSet<long>();
        long first = long.MaxValue;
        var touches = new List<Touch>();
        foreach (var touch in timeline.Touches(que).TakeWhile(touch => touch.Step.Time >= since || touch.Step.Id > first))
        {
            if (touch.Step.Time >= since || starts.Contains(touch.Step.Start))
            {
                starts.Add(touch.Step.Start);
                first = Math.Min(first, touch.Step.Start);
                touches.Add(touch);
            }
        }

        return [.. timeline.Altering(touches)];
    }

    /// <summary>The edits of each change, newest first, passing over earlier undos of this que and what they reverted.</summary>
    private static IEnumerable<List<Touch>> NotYetUndone(Timeline timeline, Que que)
    {
        // On Postgres the steps of transactions at different ques can alternate, so several changes may be open.
        var open = new List<List<Touch>>();
        var reversals = new List<Reversal>();
        foreach (var touch in timeline.Touches(que))
        {
            for (; open.Count > 0 && touch.Step.Id < open[0][0].Step.Start; open.RemoveAt(0))
            {
                yield return open[0];
            }

            if (reversals.Exists(reversal => reversal.Covers(touch.Step)))
            {
                continue;
            }

            if (touch.Step.Reversal is { } undo && que.StartsWith(undo.Que, timeline.Keys))
            {
                reversals.Add(undo);
            }
            else if (timeline.Altering(touch).FirstOrDefault() is { } altering)
            {
                if (open.Find(change => change[0].Step.Start == touch.Step.Start) is not { } change)
                {
                    open.Add(change = []);
                }

                change.Add(altering);
            }
        }

        foreach (var change in open)
        {
            yield return change;
        }
    }

    /// <summary>A pipeline removes keys one by one, but the user sees one command, and expects one undo to revert it.</summary>
    private static bool EndsSeriesOfRemovals(Timeline[] timelines, Que que, Plan plan)
    {
        static bool IsRemoval(Touch touch) => touch is { Edit.Kind: EditKind.Removed, IsNarrowed: false, Step.Reversal: null };

        var (timeline, first) = (timelines.First(one => one.Mount == plan.Mount), plan.Touches[^1]);
        return IsRemoval(first)
            && timeline.Touches(Histories.Inner(plan.Mount, que)).FirstOrDefault(first.IsLaterThan) is { } previous
            && IsRemoval(previous)
            && previous.Step.Author == first.Step.Author
            && first.Step.Time - previous.Step.Time < TimeSpan.FromSeconds(5);
    }

    private static void Apply(Transaction tx, Plan plan, bool force)
    {
        var mount = plan.Mount;
        if (plan.Rewind.Conflict is { } conflict && !force)
        {
            throw Errors.UndoConflict(mount.At.Concat(conflict.Edit.Extent), conflict.Step.Time);
        }

        var steps = tx.RecorderOf(mount.Brain)?.Steps;
        steps?.Reversal = plan.Reversal;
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

        steps?.Reversal = null;
    }

    private static void WarnOfGaps(Transaction tx, Que que, List<Plan> plans, IEnumerable<Mount> leftAlone)
    {
        if (plans.Exists(plan => plan.Touches.Exists(touch => touch.Edit.LostExpiring)))
        {
            tx.Warn($"Some values at {que} had an expiry time. The history never keeps those, so they were not restored.");
        }

        foreach (var mount in leftAlone)
        {
            string why = mount.ReadOnly ? "is read-only" : "keeps no history";
            tx.Warn($"The {mount.Brain.Name} brain at {mount.At} {why}, so nothing was undone there.");
        }
    }

    private sealed record Plan(Mount Mount, List<Touch> Touches, Rewind Rewind, Reversal Reversal)
    {
        public Step Latest => Touches[0].Step;
    }
}
