namespace Remember.Core.History;

/// <summary>Reads the history of one brain from the present backwards, through one session. Ques are the brain's own.</summary>
internal sealed class Timeline(ICaller caller, Mount mount, IReadSession session, ChangeLog log)
{
    private readonly DateTime _oldestKept = log.OldestKept(mount.Brain.Time.GetUtcNow().UtcDateTime);

    public Mount Mount => mount;

    public IReadSession Session => session;

    public FactMap EmptyMap => FactMap.Empty(mount.Brain.CaseSensitive);

    public StringComparer Keys { get; } = KeyRule.Comparer(mount.Brain.CaseSensitive);

    /// <summary>The time of the latest change that is no longer kept, as far as reading has shown.</summary>
    public DateTime? DroppedUntil { get; private set; } = log.DroppedUntil;

    public static bool AreSame(Fact? one, Fact? other) => one is null || other is null ? one == other : one.SameAs(other);

    /// <summary>Whether its own part of another brain's change would have been dropped by now.</summary>
    public bool MayLack(HistoryRecord record) => record.Time < _oldestKept || record.Time <= DroppedUntil;

    /// <summary>The edits at and beneath a que, and those at a parent that may have altered it, newest first.</summary>
    public IEnumerable<EditAtQue> Touches(Que que)
    {
        foreach (var record in log.Near(que).Counted(caller, "changes"))
        {
            if (record.Time < _oldestKept)
            {
                DroppedUntil = DroppedUntil > record.Time ? DroppedUntil : record.Time;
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

    /// <summary>Those that made a difference at their que. A write at a parent may have left that as it was.</summary>
    public IEnumerable<EditAtQue> Altering(params IEnumerable<EditAtQue> touches) => touches
        .Select(touch => touch.IsNarrowed ? touch with { Values = (Before(touch), After(touch)) } : touch)
        .Where(touch => touch.Values is not var (before, after) || !AreSame(before, after) || touch.Edit.ListLength is not null);

    public Fact? Before(EditAtQue touch) => touch.TryGetBefore(out var before) ? before
        : touch.Edit.RenamedTo is { } key
        ? Rewound(touch.Edit.Que.Parent.Append(key).Concat(touch.Path), touch with { Index = touch.Index + 1 })
        : log.Storage.ReadDetached(touch.Record, touch.Edit.Detached!, touch.Path);

    /// <summary>A large value was not copied. It is found by taking the later edits back from what is there now.</summary>
    public Fact? After(EditAtQue touch) => touch.TryGetAfter(out var after) ? after : Rewound(touch.Que, touch);

    /// <summary>The list on the way to the que in which a write at a parent has made an index mean another element.</summary>
    public Que? ShiftedList(EditAtQue touch) => Enumerable.Range(touch.Edit.Que.Count, touch.Path.Count)
        .Where(depth => touch.Edit.ListLength is null && Que.IsIndex(touch.Que[depth], int.MaxValue, out _))
        .Select(depth => new EditAtQue(touch.Record, touch.Index, touch.Que.Take(depth)))
        .FirstOrDefault(list => Before(list) is { } before && HasShifted(before, After(list), touch.Que[list.Que.Count]))?.Que;

    private static bool HasShifted(Fact before, Fact? after, string index) => before is FactList old && after is FactList list
        ? old.Count != list.Count
            || old.Elements.Any(element => AreSame(element, list.Child(index)))
            || list.Elements.Any(element => AreSame(element, old.Child(index)))
        : before is FactList || after is FactList;

    /// <summary>An element that has moved since was then edited under another index, so its whole list is taken back.</summary>
    private Fact? Rewound(Que que, EditAtQue to)
    {
        var later = Touches(que).TakeWhile(touch => touch.IsLaterThan(to)).ToList();
        return later.Find(touch => touch.Edit.ListLength is not null && touch.Edit.Extent.Count < que.Count) is { } moving
            ? Rewound(moving.Edit.Extent, to)?.At(que.Skip(moving.Edit.Extent.Count))
            : Rewind.Read(this, que, later);
    }

    /// <summary>Whether an edit added or removed an element before the one that a que leads through.</summary>
    private bool Moves(Edit edit, Que que) => edit.ListLength is not null
        && que.Count >= edit.Que.Count && que.StartsWith(edit.Que.Parent, Keys)
        && Que.IsIndex(que[edit.Que.Count - 1], int.MaxValue, out int index) && Que.IsIndex(edit.Que.Last, index, out _);
}
