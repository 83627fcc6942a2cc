namespace Remember.Core.History;

/// <summary>
/// Works out the edits that each write makes, and adds them to the pending change. MountWriter calls it just before the write.
/// Ques are the brain's own.
/// </summary>
internal sealed class Recorder(PendingChange change, LeafBrain brain, IWriteSession session)
{
    private OldValues Old => field ??= new OldValues(brain, session, change);

    /// <param name="old">What is there now, if that is known.</param>
    /// <returns>The fact to store, and what is there now if that is known by then.</returns>
    public (Fact Fact, Fact? Old) Put(Que que, Fact fact, Fact? old)
    {
        var (depth, node) = session.Probe(que);
        if (!que.IsRoot && node.Deadline != Fact.Never && Expires(que.Parent))
        {
            return (fact, old);
        }

        var known = old;
        var after = NonExpiring.At(que, fact, brain.CaseSensitive);
        var edit = new Edit(EditKind.Set, que) { After = after, MadeParents = Math.Max(que.Count - depth - 1, 0) };
        if (depth == que.Count && node.Deadline == Fact.Never)
        {
            edit = Old.Replaced(after is null ? Old.WithPreviousKey(edit) : edit, node, old);
            known ??= edit.LostExpiring ? null : edit.Before;
            bool lost = old is null ? !fact.HasExpiring : NonExpiring.CountExpiring(old) > NonExpiring.CountExpiring(fact);
            edit = edit with { LostExpiring = edit.LostExpiring && lost };
        }
        else if (que.IsRoot)
        {
            edit = edit with { Before = FactMap.Empty(brain.CaseSensitive) };
        }
        else if (depth == que.Count)
        {
            edit = edit with { LostExpiring = true };
        }
        else if (after is null && edit.MadeParents > 0)
        {
            // The value expires, but the maps that are made for it stay.
            edit = edit with { Que = que.Parent, After = FactMap.Empty(brain.CaseSensitive), MadeParents = edit.MadeParents - 1 };
        }

        if (edit is { Before: { } before, After: not null } && !change.KeepsWhole)
        {
            // A hashtable has another order in each process, which must not count as a change.
            fact = old is null ? KeyOrder.Carry(before, fact) : fact;
            var edits = Edit.Between(que, before, NonExpiring.At(que, fact, brain.CaseSensitive)!);
            change.Write(edit.LostExpiring ? edits.Prepend(Edit.Lost(que)) : edits);
        }
        else if (edit.HadValue || edit.LeftValue)
        {
            change.Write([edit]);
        }

        return (fact, known);
    }

    public void Add(Que map, IReadOnlyList<Pair> children) => WriteAdded(
        map, children.Select(pair => new Edit(EditKind.Added, map.Append(pair.Key)) { After = NonExpiring.Of(pair.Value) }));

    public void Append(Que list, IReadOnlyList<Fact> elements)
    {
        int length = session.Probe(list).Node.Length;
        WriteAdded(list, elements.Select((element, place) => new Edit(EditKind.Added, list.Append(Que.KeyOf(length + place)))
        {
            After = NonExpiring.Of(element),
            ListLength = length + place + 1,
        }));
    }

    public void Remove(Que parent, IReadOnlyCollection<string> keys)
    {
        if (!Expires(parent))
        {
            change.Write(Old.Removed(parent, keys));
        }
    }

    public void Rename(Que map, string from, string to)
    {
        var removal = Old.WithPreviousKey(new Edit(EditKind.Removed, map.Append(from)));
        if (removal.Que.Last == to || Expires(removal.Que))
        {
            return;
        }

        var addition = new Edit(EditKind.Added, map.Append(to));
        var whole = Old.Read(removal);
        change.NoteProtected(addition.Que, whole ?? Scalar.Null);
        change.Write(whole is not null && NonExpiring.Of(whole) is { } fact
            ? [removal with { Before = fact, LostExpiring = whole.HasExpiring }, addition with { After = fact }]
            : [removal with { RenamedTo = to }, addition with { AfterChecksum = Checksum.Unread }]);
    }

    private bool Expires(Que que) => session.Probe(que).Node.Deadline != Fact.Never;

    private void WriteAdded(Que parent, IEnumerable<Edit> edits)
    {
        edits = edits.Where(edit => edit.LeftValue);
        if (!Expires(parent) && !change.TryExtend(parent, edits, KeyRule.Comparer(brain.CaseSensitive)))
        {
            change.Write(edits);
        }
    }
}
