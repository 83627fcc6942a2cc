namespace Remember.Core.History;

/// <summary>The edits that an undo would revert in one brain, newest first, and what comes of reverting them.</summary>
internal sealed record UndoPlan(Timeline Timeline, Que Que, List<EditAtQue> Touches, Reversal Reversal)
{
    public Rewind Rewind { get; } = Touches.Select(Timeline.ShiftedList).FirstOrDefault(list => list is not null) is { } list
        ? throw Errors.IndexShifted(Timeline.Mount.At.Concat(Que), Timeline.Mount.At.Concat(list))
        : Rewind.Undo(Timeline, Que, Touches);

    public Mount Mount => Timeline.Mount;

    public HistoryRecord Latest => Touches[0].Record;

    /// <summary>A pipeline removes keys one by one, but the user sees one command, and expects one undo to revert it.</summary>
    public bool EndsSeriesOfRemovals => Touches[^1] is var first && IsRemoval(first)
        && Timeline.Touches(Que).FirstOrDefault(first.IsLaterThan) is { } previous
        && IsRemoval(previous)
        && previous.Record.Author == first.Record.Author
        && first.Record.Time - previous.Record.Time < TimeSpan.FromSeconds(5);

    /// <summary>One plan for all since a time or, without a time, one for each change that has not been undone.</summary>
    public static IEnumerable<UndoPlan> All(Timeline timeline, Que que, DateTime? since) =>
        (since is { } time ? [Since(timeline, que, time)] : NotYetUndone(timeline, que))
            .Where(touches => touches.Count > 0)
            .Select(touches => new UndoPlan(
                timeline,
                que,
                touches,
                new Reversal(que, (since is null ? touches[0] : touches[^1]).Record.Id, touches[^1].Record.LocalChangeId)));

    /// <summary>The plan for the change that has a record, unless that is undone. Later changes must add up to nothing.</summary>
    public static UndoPlan? For(Timeline timeline, Que que, HistoryRecord meant)
    {
        List<EditAtQue> later = [];
        foreach (var touches in NotYetUndone(timeline, que).TakeWhile(touches => touches[0].Record.Id >= meant.LocalChangeId))
        {
            if (touches[0].Record.LocalChangeId == meant.LocalChangeId)
            {
                return Rewind.Undo(timeline, que, later).Changed.Any()
                    ? throw Errors.NotTheLatest(timeline.Mount.At.Concat(que), later[0].Record.Time)
                    : new(timeline, que, [.. later, .. touches], new Reversal(que, touches[0].Record.Id, meant.LocalChangeId));
            }

            later.AddRange(touches);
        }

        return null;
    }

    private static bool IsRemoval(EditAtQue touch) =>
        touch is { Edit.Kind: EditKind.Removed, IsNarrowed: false, Record.Reversal: null };

    /// <summary>A transaction that was under way at that time is reverted whole.</summary>
    private static List<EditAtQue> Since(Timeline timeline, Que que, DateTime since)
    {
        var starts = new HashSet<long>();
        long first = long.MaxValue;
        var touches = new List<EditAtQue>();
        foreach (var touch in timeline.Touches(que).TakeWhile(touch => touch.Record.Time >= since || touch.Record.Id > first))
        {
            if (touch.Record.Time >= since || starts.Contains(touch.Record.LocalChangeId))
            {
                starts.Add(touch.Record.LocalChangeId);
                first = Math.Min(first, touch.Record.LocalChangeId);
                touches.Add(touch);
            }
        }

        return [.. timeline.Altering(touches)];
    }

    /// <summary>The edits of each change, newest first, passing over earlier undos of this que and what they reverted.</summary>
    private static IEnumerable<List<EditAtQue>> NotYetUndone(Timeline timeline, Que que)
    {
        // On Postgres the records of transactions at different ques can alternate, so several changes may be open.
        var open = new List<List<EditAtQue>>();
        var reversals = new List<Reversal>();
        foreach (var touch in timeline.Touches(que))
        {
            for (; open.Count > 0 && touch.Record.Id < open[0][0].Record.LocalChangeId; open.RemoveAt(0))
            {
                yield return open[0];
            }

            if (reversals.Exists(reversal => reversal.Covers(touch.Record)))
            {
                continue;
            }

            // An undo that other writes followed in its transaction is a part of that change like any other.
            var change = open.Find(touches => touches[0].Record.LocalChangeId == touch.Record.LocalChangeId);
            if (change is null && touch.Record.Reversal is { } undo && que.StartsWith(undo.Que, timeline.Keys))
            {
                reversals.Add(undo);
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
