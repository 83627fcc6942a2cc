using Remember.Core.Files;

namespace Remember.Core.Stores;

/// <summary>Tells sizes, across mounts, without loading values from a database.</summary>
internal static class Measuring
{
    /// <summary>The size of what <see cref="Store.Recall"/> would give, or null if nothing is at the que.</summary>
    public static TreeSize? Measure(this Store store, Transaction tx, Que que)
    {
        var mounts = store.Mounts;
        var serving = mounts.Serving(que);
        string[] toMounts = [.. mounts.Beneath(que).Select(mount => mount.At[que.Count]).Distinct(mounts.Keys)];
        var (own, isMap) = MeasureOwn(tx, serving, que, toMounts);
        bool isEmptyMount = isMap && !que.IsRoot && serving.At.Count == que.Count && own?.Count == 0;
        var total = isEmptyMount ? null : own;
        foreach (string key in toMounts)
        {
            if ((isMap || store.Peek(tx, que)?.Kind == FactKind.Map) && store.Measure(tx, que.Append(key)) is { } child)
            {
                (total, isMap) = ((isMap && total is { } map ? map : TreeSize.EmptyMap).With(key, child), true);
            }
        }

        return total;
    }

    /// <summary>A brain that is mounted twice counts once.</summary>
    public static DiskUse MeasureDisk(this Store store, Transaction tx)
    {
        var brains = store.Mounts.All.Select(mount => mount.Brain).DistinctBy(brain => brain.LockName);
        var each = brains.Select(brain => DiskUseOf(tx, brain)).ToList();
        return new DiskUse(each.Sum(use => use.Files), each.Sum(use => use.Free));
    }

    /// <summary>What one mount has at a que, less its children that lead to other mounts.</summary>
    private static (TreeSize? Size, bool IsMap) MeasureOwn(Transaction tx, Mount mount, Que que, string[] toMounts)
    {
        var inner = mount.Inner(que);
        using var reading = tx.BeginRead(mount.Brain, inner, oneMoment: true);
        var session = reading.Session;
        var size = session.Measure(inner);
        if (size is null)
        {
            TreeView.RefuseInsideProtected(session.Probe(inner), mount, que);
        }

        bool isMap = size is not null && session.Probe(inner, withValue: false).Node.Kind == FactKind.Map;
        foreach (string key in isMap ? toMounts : [])
        {
            size = session.Measure(inner.Append(key)) is { } replaced ? size?.Without(key, replaced) : size;
        }

        return (size, isMap);
    }

    private static DiskUse DiskUseOf(Transaction tx, LeafBrain brain)
    {
        using var reading = tx.BeginRead(brain, Que.Root);
        return reading.Session.MeasureDisk()
            ?? (File.Exists(brain.Location) ? new DiskUse(PrivateFiles.Length(PrivateFiles.RealPath(brain.Location))) : default);
    }
}
