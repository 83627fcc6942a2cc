using Remember.Core.Stores;

namespace Remember.Core.Transfer;

/// <summary>Takes whole trees out of a store and puts them in, each in one step and without holding all of it.</summary>
internal static class Snapshots
{
    private const long WeightOfPart = 1 << 20;

    /// <summary>Lets a reader walk what is at a que at one moment, in a form that is fit to leave the process.</summary>
    /// <param name="force">Whether an excluded key may leave nothing out.</param>
    public static void Export(
        this Store store, Transaction tx, Que que, Action<IEnumerable<Visit>> read, string[]? exclude = null, bool force = false)
    {
        var scope = new ExportScope(store, que, exclude ?? []);
        scope.Review(tx, force);
        using var cursor = OpenAtOneMoment(scope.Mounts, tx, que);
        read(cursor.Top is null ? throw Errors.NothingToExport(que) : Portable(scope.Narrow(cursor.Walk), que));
    }

    /// <summary>Replaces what is at a que with the tree of a walk, or merges that into it.</summary>
    public static void Import(this Store store, Transaction tx, Que que, IEnumerable<Visit> walk, bool merge, bool force)
    {
        store = OwnLayers.Of(store, que);

        // A read-only mount takes only what it already holds, and so must be given its part whole.
        var mounts = store.Mounts.Reached(que);
        bool inParts = mounts.Any(mount => mount.Brain.Abilities.HasFlag(Abilities.Rows)) && !mounts.Any(mount => mount.ReadOnly);
        using var parts = TreeBuilder.Parts(walk, inParts ? WeightOfPart : long.MaxValue).GetEnumerator();

        // The first part is read before others are held off, and for most files it is all.
        if (!parts.MoveNext())
        {
            return;
        }

        var (first, hasMore) = (parts.Current, parts.MoveNext());
        store.WhileLocked(tx, que, () =>
        {
            if (merge && !force && first.Fact is not FactMap && store.Peek(tx, que)?.Kind == FactKind.Map)
            {
                throw Errors.NothingToMerge(que, first.Fact);
            }

            // Compared with the old value, a first part would seem to remove all that the later ones bring.
            var change = hasMore && !merge ? tx.ChangeIn(mounts[0].Brain) : null;
            var replaced = change is null ? null : store.RecallProtected(tx, que);
            change?.KeepsWhole = true;
            Put(store, tx, que, first, merge, force);
            change?.KeepsWhole = false;
            for (; hasMore; hasMore = parts.MoveNext())
            {
                Put(store, tx, que, KeepProtection(store, tx, que, replaced, parts.Current), merge, force);
            }
        });
    }

    /// <summary>One brain is read at one moment anyway. For several, their writers are held off while the cursor opens.</summary>
    private static Cursor OpenAtOneMoment(MountTable mounts, Transaction tx, Que que)
    {
        Cursor Open() => Cursor.Open(tx, mounts, que, spooled: false);
        if (mounts.Beneath(que).Length == 0)
        {
            return Open();
        }

        // The cursor outlives these locks, so it must not read through their transaction, unless that is open anyway.
        var locking = tx.IsOpen ? tx : tx.NewIndependent();
        Cursor? cursor = null;
        using var opened = new Tentative(() => cursor?.Dispose());
        return opened.Keep(locking.Run(() =>
        {
            locking.JoinAll(mounts.Reached(que), scope: locking == tx ? WriteScope.Transaction : WriteScope.NoChanges);
            return cursor = Open();
        }));
    }

    private static IEnumerable<Visit> Portable(IEnumerable<Visit> walk, Que top)
    {
        var path = new List<string>();
        foreach (var visit in walk)
        {
            path.RemoveRange(visit.Depth, path.Count - visit.Depth);
            path.Add(visit.Key);
            yield return visit.Fact.Summary.Has(Traits.LiveObject)
                ? visit with { Fact = Refitting.Portable(visit.Fact, top.Concat(new Que([.. path.Skip(1)]))) }
                : visit;
        }
    }

    /// <summary>Refuses data for a Memory mount, such as <c>temp</c>, in a store that keeps the rest on a disk.</summary>
    private static void RefuseMemory(Mount[] mounts, Que at, Fact fact)
    {
        foreach (var mount in mounts.Skip(1).Where(mount => mount.Brain is InMemoryBrain && mounts[0].Brain is not InMemoryBrain))
        {
            if (mount.At.StartsWith(at, StringComparer.OrdinalIgnoreCase)
                && fact.At(mount.At.Skip(at.Count)) is { IsEmptyMap: false })
            {
                throw new MemoryException(
                    ErrorId.InvalidDestination,
                    $"The file has data for {mount.At}, which the store keeps only until PowerShell ends. Nothing was changed. "
                    + "To keep it, import the file at a que, such as -Que data. To import it all the same, add -Force.");
            }
        }
    }

    /// <summary>The first part has removed all that was there, so the later ones are protected by what that was.</summary>
    private static TreePart KeepProtection(Store store, Transaction tx, Que top, Fact? replaced, TreePart part)
    {
        var (que, old) = (top.Concat(part.Path), replaced?.At(part.Path));
        if (!Envelope.IsIn(old))
        {
            return part;
        }

        int offset = part.Continues && part.Fact is FactList ? store.Peek(tx, que)?.Length ?? 0 : 0;
        old = offset == 0 ? old : new FactList([.. Enumerable.Range(offset, ((FactList)part.Fact).Count)
            .Select(index => old.Child(Que.KeyOf(index)) ?? Scalar.Null)]);
        return part with { Fact = Envelope.Keep(old, part.Fact, que, force: true) };
    }

    private static void Put(Store store, Transaction tx, Que top, TreePart part, bool merge, bool force)
    {
        var (que, fact) = (top.Concat(part.Path), part.Fact);
        if (!force)
        {
            RefuseMemory(store.Mounts.Reached(top), que, fact);
        }

        if (part.Continues && fact.Deadline != Fact.Never && !store.Contains(tx, que))
        {
            // It has expired since its first part was stored.
            return;
        }

        if (part.Continues && fact is FactList list)
        {
            store.Append(tx, que, list.Elements);
        }
        else if (merge)
        {
            store.Merge(tx, que, fact, force);
        }
        else if (part.Continues)
        {
            store.Change(tx, que, editor => AddOneByOne(store, tx, editor.AddNew((FactMap)fact), que));
        }
        else
        {
            store.Replace(tx, que, fact, force);
        }
    }

    private static void AddOneByOne(Store store, Transaction tx, IEnumerable<Pair> children, Que map)
    {
        foreach (var (key, child) in children)
        {
            var que = map.Append(key);
            store.Remember(tx, que, store.Contains(tx, que) ? throw Errors.DuplicateKey(map, key) : child);
        }
    }
}
