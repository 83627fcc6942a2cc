using Remember.Core.Stores;

namespace Remember.Core.Transfer;

/// <summary>What an export takes: all that is at a que, less some of its children.</summary>
internal sealed class ExportScope(Store store, Que que, IReadOnlyCollection<string> excluded)
{
    private readonly MountTable _all = store.Mounts;

    /// <summary>The store's mounts without those that are left out, which are then neither opened nor locked.</summary>
    public MountTable Mounts => field ??= new([.. _all.All.Except(excluded.SelectMany(MountsIn))
        .Where(mount => !mount.Brain.IsViewOfOuter || mount.At.Count <= que.Count)
        .Select(OwnPart)], _all.Keys);

    /// <summary>Warns, before anything is written, of what may reach a disk by mistake.</summary>
    public void Review(Transaction tx)
    {
        foreach (string key in excluded.Where(key => !MountsIn(key).Any() && !store.Contains(tx, que.Append(key))))
        {
            tx.Caller.Warn($"Nothing is at {que.Append(key)}, so -Exclude {Quoting.Key(key)} leaves nothing out. "
                + $"-Exclude takes keys directly beneath {(que.IsRoot ? "the root" : que)}, without wildcards.");
        }

        var view = new TreeView(tx, Mounts);
        var inMemory = Array.FindAll(Mounts.Beneath(que), mount => mount.Brain is InMemoryBrain && !view.IsEmpty(mount));
        if (inMemory.Length > 0)
        {
            tx.Caller.Warn($"The export writes {string.Join(" and ", inMemory.Select(mount => mount.At))} to disk, "
                + "which the store keeps only in memory. To prevent that, give "
                + $"-Exclude {new Que([.. inMemory.Select(mount => mount.At[que.Count]).Distinct()])}.");
        }
    }

    /// <summary>The walk of the que without the excluded children. The elements of a list close up.</summary>
    public IEnumerable<Visit> Narrow(IEnumerable<Visit> walk)
    {
        var keys = excluded.ToHashSet(KeyRule.Comparer(_all.Serving(que).Brain.CaseSensitive));
        var (isList, isLeftOut, kept) = (false, false, 0);
        foreach (var visit in walk)
        {
            isList = visit.Depth == 0 ? visit.Fact is FactList : isList;
            isLeftOut = visit.Depth == 1 ? keys.Contains(visit.Key) : isLeftOut;
            if (!isLeftOut)
            {
                yield return visit.Depth switch
                {
                    0 when keys.Count > 0 => visit with { Fact = visit.Fact.Without(excluded) },
                    1 when isList => visit with { Key = Que.KeyOf(kept++) },
                    _ => visit,
                };
            }
        }
    }

    /// <summary>A backup takes only the layer that a restore will write, or the others' values would end up there.</summary>
    private Mount OwnPart(Mount mount) =>
        mount is { ReadOnly: false, Brain: LayeredBrain { Writable.Brain: LeafBrain own } } && mount.At.Count > que.Count
            ? mount with { Brain = own }
            : mount;

    private IEnumerable<Mount> MountsIn(string key) => _all.All.Where(mount => mount.At.StartsWith(que.Append(key), _all.Keys));
}
