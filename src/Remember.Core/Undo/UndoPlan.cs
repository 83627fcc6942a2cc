using Remember.Core.History;

namespace Remember.Core.Undo;

/// <summary>The edits that an undo would revert in one brain, newest first, and what comes of reverting them.</summary>
internal sealed record UndoPlan(Timeline Timeline, Que Que, List<EditAtQue> Touches, Reversal Reversal)
{
    /// <summary>Whether it only puts keys back into one map, whose rows' ids are known. Then the map is not read.</summary>
    public bool UsesRowIds => RestoresRows(Touches);

    public Rewind Rewind { get; } = Touches.Select(Timeline.ShiftedList).FirstOrDefault(list => list is not null) is { } list
        ? throw Errors.IndexShifted(Timeline.Mount.At.Concat(Que), Timeline.Mount.At.Concat(list))
        : Rewind.Undo(Timeline, Que, Touches, keepsOrder: !RestoresRows(Touches));

    public Mount Mount => Timeline.Mount;

    public HistoryRecord Latest => Touches[0].Record;

    /// <summary>One plan for all since a time or, without a time, one for each change that has not been undone.</summary>
    public static IEnumerable<UndoPlan> All(Timeline timeline, Que que, DateTime? since) => since is not { } time
        ? NotYetUndone(timeline, que).Select(change => Of(timeline, que, change, from: change[0]))
        : timeline.Altering(timeline.Since(que, time)).ToList() is [.., var oldest] touches
        ? [Of(timeline, que, touches, from: oldest)]
        : [];

    /// <summary>
    /// The plans for some listed lines, each of which stands for its change at its que. They are reverted at the highest que
    /// where nothing else has happened since. Each plan must be applied before the next is asked for.
    /// </summary>
    public static IEnumerable<UndoPlan> For(Timeline timeline, Que que, List<(HistoryRecord Record, Que Que)> lines)
    {
        var starts = lines.Select(line => line.Record.LocalChangeId).ToHashSet();
        string Folded(Que one) => one.Folded(timeline.Mount.Brain.CaseSensitive);
        var named = lines.Select(line => (line.Record.LocalChangeId, Folded(line.Que))).ToHashSet();
        bool IsMeant(EditAtQue touch) => touch.IsListed(Que.Root, timeline.Keys)
            ? Enumerable.Range(0, touch.Que.Count + 1)
                .Any(depth => named.Contains((touch.Record.LocalChangeId, Folded(touch.Que.Take(depth)))))
            : starts.Contains(touch.Record.LocalChangeId);

        IEnumerable<UndoPlan> Apart() => lines
            .GroupBy(line => line.Que[que.Count], timeline.Keys)
            .SelectMany(group => For(timeline, que.Append(group.Key), [.. group]));

        bool canPart = lines.TrueForAll(line => line.Que.Count > que.Count);
        if (lines.Exists(line => timeline.MayLack(que, line.Record)))
        {
            return canPart ? Apart() : throw Errors.NoLongerKept();
        }

        var (changes, first) = (new List<List<EditAtQue>>(), starts.Min());
        foreach (var change in NotYetUndone(timeline, que).TakeWhile(change => change[0].Record.Id >= first))
        {
            if (canPart && !change.TrueForAll(IsMeant))
            {
                return Apart();
            }

            changes.Add(change);
        }

        // Other changes that have come since must add up to nothing.
        changes = changes[..(changes.FindLastIndex(change => change.Exists(IsMeant)) + 1)];
        var touches = changes.SelectMany(change => change).ToList();
        var others = touches.FindAll(touch => !IsMeant(touch));
        return Rewind.Undo(timeline, que, others).Changed.Any()
            ? throw Errors.NotTheLatest(timeline.Mount.At.Concat(que), others[0].Record.Time)
            : touches.Count == 0 ? [] : [Of(timeline, que, touches, from: changes[^1][0])];
    }

    private static UndoPlan Of(Timeline timeline, Que que, List<EditAtQue> touches, EditAtQue from) =>
        new(timeline, que, touches, new Reversal(que, from.Record.Id, from.Record.LocalChangeId));

    private static bool RestoresRows(List<EditAtQue> touches) => touches.TrueForAll(touch =>
        touch is { Edit: { RowId: > 0, Kind: EditKind.Removed }, IsNarrowed: false }
        && touch.Que.Parent.SequenceEqual(touches[0].Que.Parent));

    /// <summary>The edits of each change, newest first, passing over earlier undos of this que and what they reverted.</summary>
    private static IEnumerable<List<EditAtQue>> NotYetUndone(Timeline timeline, Que que)
    {
        // On Postgres the records of transactions at different ques can alternate, so several changes may be open.
        var open = new List<List<EditAtQue>>();
        var (undone, below) = (new HashSet<long>(), long.MaxValue);
        foreach (var touch in timeline.Touches(que, below: () => below))
        {
            for (; open.Count > 0 && touch.Record.Id < open[0][0].Record.LocalChangeId; open.RemoveAt(0))
            {
                yield return open[0];
            }

            if (touch.Record.Id >= below || undone.Contains(touch.Record.LocalChangeId))
            {
                continue;
            }

            // An undo that other writes followed in its transaction is a part of that change like any other.
            var change = open.Find(touches => touches[0].Record.LocalChangeId == touch.Record.LocalChangeId);
            if (change is null && touch.Record.Reversal is { } undo && que.StartsWith(undo.Que, timeline.Keys))
            {
                below = Math.Min(below, undo.FromRecord);
                undone.Add(undo.LocalChangeId);
            }
            else if (timeline.Altering(touch).FirstOrDefault() is { } altering)
            {
                if (change is null)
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
}
