using Remember.Core.History;

namespace Remember.Core.Undo;

/// <summary>Reads the history of one brain from the present backwards, through one session. Ques are the brain's own.</summary>
internal sealed class Timeline(ICaller caller, Mount mount, IReadSession session, ChangeLog log)
{
    private readonly DateTime _now = mount.Brain.Time.GetUtcNow().UtcDateTime;
    private Gaps? _gaps;
    private DateTime? _tooOld;

    /// <summary>Older records may still be there, but no longer count.</summary>
    public DateTime OldestKept => log.OldestKept(_now);

    public Mount Mount => mount;

    public IReadSession Session => session;

    public ChangeLog Log => log;

    public FactMap EmptyMap => FactMap.Empty(mount.Brain.CaseSensitive);

    public StringComparer Keys { get; } = KeyRule.Comparer(mount.Brain.CaseSensitive);

    /// <summary>The time of the latest change at a que that is no longer kept, as far as reading has shown.</summary>
    public DateTime? DroppedUntil(Que que) => new[] { (_gaps ??= log.ReadGaps()).Until(que), _tooOld }.Max();

    /// <summary>The time after which the history has every change at a que, as far as reading has shown.</summary>
    public DateTime CompleteFrom(Que que) => new[] { log.Begun(session, _now), DroppedUntil(que) }.Max()!.Value;

    /// <summary>Whether its own part of another brain's change would have been dropped by now.</summary>
    public bool MayLack(Que que, HistoryRecord record) => record.Time < OldestKept || record.Time <= DroppedUntil(que);

    /// <summary>The edits at and beneath a que, and those at a parent that may have altered it, newest first.</summary>
    /// <param name="pastGaps">Whether to go on to those that are older than a change that was dropped.</param>
    /// <param name="below">See <see cref="IHistoryStorage.Near"/>.</param>
    public IEnumerable<EditAtQue> Touches(Que que, bool pastGaps = false, Func<long>? below = null)
    {
        var gap = pastGaps ? null : DroppedUntil(que);
        foreach (var record in log.Near(que, below).Counted(caller, "changes"))
        {
            if (record.Time < OldestKept || record.Time <= gap)
            {
                _tooOld = record.Time < OldestKept && !(_tooOld > record.Time) ? record.Time : _tooOld;
                yield break;
            }

            for (int index = record.Edits.Count - 1; index >= 0; index--)
            {
                var edit = record.Edits[index];
                if (edit.Kind != EditKind.Noted && que.Count > edit.Que.Count && que.StartsWith(edit.Que, Keys))
                {
                    yield return new EditAtQue(record, index, edit.Que.Concat(que.Skip(edit.Que.Count)));
                }
                else if (edit.Que.StartsWith(que, Keys) || Moves(edit, que))
                {
                    yield return new EditAtQue(record, index, edit.Que);
                }
            }
        }
    }

    /// <summary>The <see cref="Touches"/> after a time, with all of a transaction that was under way then.</summary>
    public List<EditAtQue> Since(Que que, DateTime since)
    {
        var starts = new HashSet<long>();
        long first = long.MaxValue;
        var touches = new List<EditAtQue>();
        foreach (var touch in Touches(que).TakeWhile(touch => touch.Record.Time > since || touch.Record.Id > first))
        {
            if (touch.Record.Time > since || starts.Contains(touch.Record.LocalChangeId))
            {
                starts.Add(touch.Record.LocalChangeId);
                first = Math.Min(first, touch.Record.LocalChangeId);
                touches.Add(touch);
            }
        }

        return touches;
    }

    /// <summary>Those that made a difference at their que. A write at a parent may have left that as it was.</summary>
    public IEnumerable<EditAtQue> Altering(params IEnumerable<EditAtQue> touches) => touches
        .Select(touch => touch.IsNarrowed ? touch with { Values = (Before(touch), After(touch)) } : touch)
        .Where(touch => touch.Values is not var (before, after) || !Fact.AreSame(before, after)
            || touch.Edit.ListLength is not null);

    public Fact? Before(EditAtQue touch) => touch.TryGetBefore(out var before) ? before
        : touch.Edit.IsReshape ? Rewound(touch.Que, touch with { Index = touch.Index - 1 })
        : touch.Edit.RenamedTo is not { } key ? log.Storage.ReadDetached(touch.Record, touch.Edit.Detached!, touch.Path)
        : Rewound(touch.Edit.Que.Parent.Append(key).Concat(touch.Path), touch with { Index = touch.Index + 1 });

    /// <summary>A large value was not copied. It is found by taking the later edits back from what is there now.</summary>
    public Fact? After(EditAtQue touch) => touch.TryGetAfter(out var after) ? after : Rewound(touch.Que, touch);

    /// <summary>The list on the way to the que in which a write at a parent has made an index mean another element.</summary>
    public Que? ShiftedList(EditAtQue touch) => Enumerable.Range(touch.Edit.Que.Count, touch.Path.Count)
        .Where(depth => touch.Edit.ListLength is null && Que.IsIndex(touch.Que[depth], int.MaxValue, out _))
        .Select(depth => new EditAtQue(touch.Record, touch.Index, touch.Que.Take(depth)))
        .FirstOrDefault(list => Before(list) is { } before && HasShifted(before, After(list), touch.Que[list.Que.Count]))?.Que;

    private static bool HasShifted(Fact before, Fact? after, string index) => before is FactList old && after is FactList list
        ? old.Count != list.Count
            || old.Elements.Any(element => Fact.AreSame(element, list.Child(index)))
            || list.Elements.Any(element => Fact.AreSame(element, old.Child(index)))
        : before is FactList || after is FactList;

    /// <summary>What was at a que just after an edit.</summary>
    private Fact? Rewound(Que que, EditAtQue to) => MayLack(que, to.Record)
        ? throw Errors.NoLongerKept()
        : Rewind.Read(this, que, scope => [.. Touches(scope).TakeWhile(touch => touch.IsLaterThan(to))]);

    /// <summary>Whether an edit added or removed an element before the one that a que leads through.</summary>
    private bool Moves(Edit edit, Que que) => edit.ListLength is not null
        && que.Count >= edit.Que.Count && que.StartsWith(edit.Que.Parent, Keys)
        && Que.IsIndex(que[edit.Que.Count - 1], int.MaxValue, out int index) && Que.IsIndex(edit.Que.Last, index, out _);
}
