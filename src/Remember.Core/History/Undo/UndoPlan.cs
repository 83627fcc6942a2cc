using Remember.Core.Brains;
using Remember.Core.History;

namespace Remember.Core.Undo;

/// <summary>The edits that an undo would revert in one brain, newest first, and what comes of reverting them.</summary>
internal sealed record UndoPlan(Timeline Timeline, Que Que, List<Touch> Touches, Reversal Reversal)
{
    public Rewind Rewind { get; } = Touches.Select(Timeline.ShiftedList).FirstOrDefault(list => list is not null) is { } list
        ? throw Errors.IndexShifted(Timeline.Mount.At.Concat(Que), Timeline.Mount.At.Concat(list))
        : Rewind.Undo(Timeline, Que, Touches);

    public Mount Mount => Timeline.Mount;

    public Step Latest => Touches[0].Step;

    /// <summary>A pipeline removes keys one by one, but the user sees one command, and expects one undo to revert it.</summary>
    public bool EndsSeriesOfRemovals => Touches[^1] is var first && IsRemoval(first)
        && Timeline.Touches(Que).FirstOrDefault(first.IsLaterThan) is { } previous
        && IsRemoval(previous)
        && previous.Step.Author == first.Step.Author
        && first.Step.Time - previous.Step.Time < TimeSpan.FromSeconds(5);

    /// <summary>One plan for all since a time or, without a time, one for each change that has not been undone.</summary>
    public static IEnumerable<UndoPlan> All(Timeline timeline, Que que, DateTime? since) =>
        (since is { } time ? [Since(timeline, que, time)] : NotYetUndone(timeline, que))
            .Where(touches => touches.Count > 0)
            .Select(touches => new UndoPlan(
                timeline,
                que,
                touches,
                new Reversal(que, (since is null ? touches[0] : touches[^1]).Step.Id, touches[^1].Step.Start)));

    /// <summary>The plan for the change that has a step, unless that is undone. Later changes must add up to nothing.</summary>
    public static UndoPlan? For(Timeline timeline, Que que, Step meant)
    {
        List<Touch> later = [];
        foreach (var touches in NotYetUndone(timeline, que).TakeWhile(touches => touches[0].Step.Id >= meant.Start))
        {
            if (touches[0].Step.Start == meant.Start)
            {
                return Rewind.Undo(timeline, que, later).Changed.Any()
                    ? throw Errors.NotTheLatest(timeline.Mount.At.Concat(que), later[0].Step.Time)
                    : new(timeline, que, [.. later, .. touches], new Reversal(que, touches[0].Step.Id, meant.Start));
            }

            later.AddRange(touches);
        }

        return null;
    }

    private static bool IsRemoval(Touch touch) =>
        touch is { Edit.Kind: EditKind.Removed, IsNarrowed: false, Step.Reversal: null };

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

            // An undo that other writes followed in its transaction is a part of that change like any other.
            var change = open.Find(touches => touches[0].Step.Start == touch.Step.Start);
            if (change is null && touch.Step.Reversal is { } undo && que.StartsWith(undo.Que, timeline.Keys))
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
