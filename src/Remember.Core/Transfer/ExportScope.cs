using Remember.Core.Stores;

namespace Remember.Core.Transfer;

/// <summary>What an export takes: all that is at a que, less some of its children and the Memory mounts in it.</summary>
internal sealed class ExportScope(Store store, Que que, IReadOnlyCollection<string> excluded)
{
    private readonly MountTable _all = store.Mounts;
    private HashSet<string> _missing = [];

    /// <summary>The store's mounts without those that are left out, which are then neither opened nor locked.</summary>
    public MountTable Mounts => field ??= new(
        [.. OwnLayers.Of(store, que).Mounts.All.Where(mount => !excluded.Any(key => IsIn(mount, key))).Select(WithoutMemory)],
        _all.Keys);

    /// <summary>Finds the excluded keys that are missing. One that was meant as a pattern or a deeper key is refused.</summary>
    public void Review(Transaction tx, bool force)
    {
        var missing = excluded.Where(key => !_all.All.Any(mount => IsIn(mount, key)) && !store.Contains(tx, que.Append(key)));
        _missing = force ? [] : missing.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (string key in _missing)
        {
            tx.Caller.Warn(key.AsSpan().ContainsAny("*?,/")
                ? throw NotAChild(key)
                : $"Nothing is at {que.Append(key)}, so -Exclude {Quoting.Key(key)} leaves nothing out.");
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
                RefuseMissingIn(visit);
                yield return visit.Depth switch
                {
                    0 when keys.Count > 0 => visit with { Fact = visit.Fact.Without(excluded) },
                    1 when isList => visit with { Key = Que.KeyOf(kept++) },
                    _ => visit,
                };
            }
        }
    }

    private void RefuseMissingIn(Visit visit)
    {
        if (_missing.Count > 0
            && visit.OpenedTo(int.MaxValue).Select(one => one.Key).FirstOrDefault(_missing.Contains) is { } key)
        {
            throw NotAChild(key);
        }
    }

    private MemoryException NotAChild(string key) => Errors.InvalidOption(
        $"-Exclude {Quoting.Key(key)} would leave nothing out. It takes keys directly beneath {(que.IsRoot ? "the root" : que)}, "
        + "without wildcards. Name those keys, or add -Force to export it all.");

    /// <summary>An empty brain takes its place, since the mount may hide something in the brain around it.</summary>
    private Mount WithoutMemory(Mount mount) =>
        mount.Brain is InMemoryBrain && mount.At.Count > que.Count ? mount with { Brain = new InMemoryBrain(new()) } : mount;

    private bool IsIn(Mount mount, string key) => mount.At.StartsWith(que.Append(key), _all.Keys);
}
