namespace Remember.Core.History;

/// <summary>Saves what a write is about to replace or remove, without ever holding much of it in memory.</summary>
internal sealed class OldValues(LeafBrain brain, IWriteSession session, PendingChange change)
{
    /// <summary>A tree that outweighs what replaces it by more than this is detached rather than read.</summary>
    private const long MostSurplus = 1 << 20;

    /// <summary>For up to this many elements, or a small share, finding each is quicker than going through their list.</summary>
    private const int FewElements = 16;

    /// <summary>The edit with its key as the map spells it, and its place there.</summary>
    public Edit WithPreviousKey(Edit edit)
    {
        var (key, previous, rowId) = session.PlaceOf(edit.Que);
        return edit with { Que = edit.Que.Parent.Append(key), PreviousKey = previous, RowId = rowId };
    }

    public Edit Replaced(Edit edit, Node node, Fact? known) => With(edit, known ?? node.Scalar ?? Read(edit));

    /// <summary>The edits for removing children together. Applied one after another, they do the same.</summary>
    public IEnumerable<Edit> Removed(Que parent, IReadOnlyCollection<string> keys)
    {
        var node = session.Probe(parent).Node;
        if (node.Kind == FactKind.Map)
        {
            return keys.Count == 1 ? One(parent.Append(keys.First()), null) : Among(parent, keys);
        }

        int[] gone = FactList.Indexes(keys, node.Length);
        if (gone.Length <= Math.Max(FewElements, node.Length / 64))
        {
            return Enumerable.Range(1, gone.Length)
                .SelectMany(count => One(parent.Append(Que.KeyOf(gone[^count])), node.Length - count));
        }

        // Within a page the last goes first, so that in the first page each has the index that the user knows it by.
        return Among(parent, keys).Chunk(PendingChange.MostEdits).SelectMany((page, number) =>
        {
            int earlier = number * PendingChange.MostEdits;
            return Enumerable.Range(1, page.Length).Select(count => page[^count] with
            {
                Que = parent.Append(Que.KeyOf(gone[earlier + page.Length - count] - earlier)),
                PreviousKey = null,
                ListLength = node.Length - earlier - count,
            });
        });
    }

    /// <summary>Gives null for a tree that is too large or, so that it can still be removed, damaged.</summary>
    public Fact? Read(Edit edit)
    {
        if (!brain.Abilities.HasFlag(Abilities.Rows))
        {
            return session.Read(edit.Que);
        }

        long room = MostSurplus + (edit.After?.Weight() ?? 0);
        try
        {
            var walk = session.Walk(edit.Que).TakeWhile(visit => (room -= visit.Fact.Weight()) >= 0);
            var visits = Sharing(walk, edit.After).ToList();
            return room >= 0 ? TreeBuilder.Build(visits) : null;
        }
        catch (MemoryException error) when (error is { Id: ErrorId.StoreCorrupt, InnerException: FormatException })
        {
            return null;
        }
    }

    /// <summary>Takes the parts that stay the same from the new fact, so that only the others are held in memory.</summary>
    private static IEnumerable<Visit> Sharing(IEnumerable<Visit> old, Fact? updated)
    {
        List<Fact?> way = [];
        foreach (var visit in old)
        {
            way.RemoveRange(visit.Depth, way.Count - visit.Depth);
            way.Add(visit.Depth == 0 ? updated : way[^1]?.Child(visit.Key));
            yield return visit.Opens ? visit : visit with { Fact = Sharing(visit.Fact, way[^1]) };
        }
    }

    private static Fact Sharing(Fact old, Fact? updated)
    {
        if (updated is null || old.HasExpiring)
        {
            return old;
        }

        bool isSame = old.SameAs(updated);
        if (isSame || old is not FactMap || updated is not FactMap { Children: var others })
        {
            return isSame ? updated : old;
        }

        Pair[] pairs = [.. old.Children];
        for (int i = 0; i < pairs.Length && i < others.Count && pairs[i].Key == others[i].Key; i++)
        {
            pairs[i] = new(others[i].Key, Sharing(pairs[i].Value, others[i].Value));
        }

        return old.Holding(pairs);
    }

    private IEnumerable<Edit> One(Que que, int? listLength)
    {
        var (depth, node) = session.Probe(que);
        if (depth == que.Count)
        {
            var edit = new Edit(EditKind.Removed, que) { ListLength = listLength };
            yield return node.Deadline == Fact.Never
                ? Replaced(listLength is null ? WithPreviousKey(edit) : edit, node, known: null)
                : Edit.Lost(que);
        }
    }

    private IEnumerable<Edit> Among(Que parent, IReadOnlyCollection<string> keys)
    {
        var chosen = keys.ToHashSet(KeyRule.Comparer(brain.CaseSensitive));
        var children = session.Walk(parent)
            .SelectMany(visit => visit.OpenedTo(1))
            .Where(visit => visit.Depth == 1);
        string? previous = null;
        foreach (var (_, key, fact, opens) in children)
        {
            if (chosen.Contains(key) && fact.Deadline != Fact.Never)
            {
                yield return Edit.Lost(parent.Append(key));
            }
            else if (chosen.Contains(key))
            {
                // A child that the walk opens is large. Detaching it moves only its top row, so the walk can go on.
                yield return With(new Edit(EditKind.Removed, parent.Append(key)) { PreviousKey = previous }, opens ? null : fact);
            }
            else if (fact.Deadline == Fact.Never)
            {
                previous = key;
            }
        }
    }

    private Edit With(Edit edit, Fact? old)
    {
        if (old is not null)
        {
            return edit with { Before = NonExpiring.Of(old), LostExpiring = old.HasExpiring };
        }

        var tree = session.Detach(edit.Que, change.Start, keepsNode: edit.Kind == EditKind.Set, out bool lostExpiring);
        return edit with { Detached = tree, LostExpiring = lostExpiring };
    }
}
