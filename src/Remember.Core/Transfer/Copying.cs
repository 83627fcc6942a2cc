using Remember.Core.Stores;

namespace Remember.Core.Transfer;

/// <summary>Merges, copies and moves facts. Each is all or nothing, even between mounts or stores.</summary>
internal static class Copying
{
    /// <summary>Replaces what is at a que. An empty root has nothing to protect, so that needs no force.</summary>
    public static void Replace(this Store store, Transaction tx, Que que, Fact fact, bool force) =>
        store.WhileLocked(tx, que, () => store.Remember(tx, que, fact, force || IsEmptyRoot(store, tx, que)));

    /// <summary>Where both sides have a map, adds to it key by key. Anything else is replaced.</summary>
    public static void Merge(this Store store, Transaction tx, Que que, Fact fact, bool force) => store.Change(tx, que, editor =>
    {
        editor.Lock();
        var there = store.Peek(tx, que);
        if (fact is FactMap && there?.Scalar is { } envelope && Envelope.Is(envelope))
        {
            editor.Put(Merged(Envelope.Open(envelope, que), fact).WithDeadline(envelope.Deadline), force);
            return;
        }

        // A setting that was read from another layer must not be copied into the one that takes the writes.
        if (fact is not FactMap && store.Mounts.Serving(que) is { Brain: LayeredBrain layers } mount
            && layers.Shows(tx, mount.Inner(que), fact))
        {
            return;
        }

        // Most fields of a record that is merged again are the same, and each write would store the whole record.
        if (there is { Scalar: { } old } node && node.Deadline == Fact.Never && !fact.HasExpiring && old.SameAs(fact)
            && store.Mounts.Serving(que).Brain.Abilities.HasFlag(Abilities.Rows) && fact.Origin is null)
        {
            return;
        }

        if (fact is not FactMap map || there?.Kind != FactKind.Map)
        {
            store.Replace(tx, que, fact, force);
            return;
        }

        var children = map.Select((_, child) => child.WithDeadline(Expiry.Earlier(child.Deadline, map.Deadline)));
        foreach (var (key, child) in editor.AddNew(children))
        {
            store.Merge(tx, que.Append(key), child, force);
        }
    });

    /// <summary>
    /// What is at a que, ready to be put beneath another. A deadline that came from a parent is taken along, unless the new
    /// parent goes as soon.
    /// </summary>
    public static Fact TakeCopy(this Store store, Transaction tx, Que que, DateTime deadlineOfNewParent)
    {
        var deadline = store.Peek(tx, que)?.Deadline ?? Fact.Never;
        return (store.Recall(tx, que) ?? FactMap.Empty()).WithDeadline(deadline < deadlineOfNewParent ? deadline : Fact.Never);
    }

    /// <summary>Moves what is at a que in place of all at another. Within one map that only changes the key.</summary>
    public static void Move(this Store store, Transaction tx, Que from, Store target, Que to, bool force) => tx.Run(() =>
    {
        if (store.Mounts.Serving(from) is { Brain: LayeredBrain layered } mount
            && layered.Layers.FirstOrDefault(layer => layer != layered.Own && layer.Contains(tx, mount.Inner(from))) is { } other)
        {
            throw new MemoryException(
                ErrorId.ReadOnlyBrain,
                $"Cannot move {from}: it has values from {other.Brain}, which would stay there. Set the new key instead.");
        }

        if (store != target || !TryRename(store, tx, from, to))
        {
            var fact = store.TakeCopy(tx, from, target.Peek(tx, to.IsRoot ? to : to.Parent)?.Deadline ?? Fact.Never);
            if (!force)
            {
                RefuseLoss(fact, from, target.Mounts.Serving(to).Brain);
            }

            store.Forget(tx, from, force);
            target.Remember(tx, to, fact, force);
        }
    });

    private static Fact Merged(Fact? old, Fact fact) => old is FactMap && fact is FactMap
        ? fact.Children.Aggregate(old, (map, pair) => map.With(pair.Key, Merged(map.Child(pair.Key), pair.Value)))
        : fact;

    /// <summary>A move removes the text of a YAML file, which may have had more in it than the values.</summary>
    private static void RefuseLoss(Fact fact, Que from, LeafBrain target)
    {
        if (target.Abilities.HasFlag(Abilities.Rows))
        {
            ForeignTags.RefuseLoss(fact, target.Name);
        }

        if (fact.Origin is { HasComments: true })
        {
            throw new MemoryException(
                ErrorId.InvalidDestination,
                $"A move would lose the comments in {from}. Move it in an editor, or add -Force to drop them.");
        }
    }

    private static bool TryRename(Store store, Transaction tx, Que from, Que to)
    {
        var keys = KeyRule.Comparer(store.Mounts.Serving(from).Brain.CaseSensitive);
        if (from.IsRoot || to.IsRoot || !from.Parent.Matches(to.Parent, keys)
            || store.Mounts.Reached(from).Union(store.Mounts.Reached(to)).Any(mount => mount.At.Count >= from.Count))
        {
            return false;
        }

        // The editor of a map would lock every mount beneath it, and only the one that has the map is needed.
        var writer = new MountWriter(tx, store.Mounts.Serving(from), from.Parent);
        if (!store.Contains(tx, from) || store.IsElement(tx, from)
            || (Envelope.IsIn(store.RecallProtected(tx, to)) && !keys.Equals(from.Last, to.Last)))
        {
            return false;
        }

        if (!keys.Equals(from.Last, to.Last))
        {
            writer.RemoveChildren([to.Last]);
        }

        writer.RenameChild(from.Last, to.Last);
        return true;
    }

    private static bool IsEmptyRoot(Store store, Transaction tx, Que que) =>
        que.IsRoot && store.Peek(tx, que)?.Kind == FactKind.Map && store.List(tx, que, limit: 1).Count == 0;
}
