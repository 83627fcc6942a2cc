namespace Remember.Core.Brains;

/// <summary>A brain as it was mounted. It may itself be an arrangement of others.</summary>
internal sealed record MountPoint(Que At, Brain Brain);

/// <summary>A table of brains that can be changed while it is in use. The store is what makes them act as one tree.</summary>
internal sealed class HybridBrain : Brain
{
    private readonly object _changing = new();

    // Each is replaced whole, so readers need no lock.
    private volatile MountPoint[] _points = [];
    private volatile Flattened? _flattened;

    public HybridBrain(IEnumerable<MountPoint> points, BrainOptions options)
        : base("Hybrid", options)
    {
        foreach (var point in points)
        {
            Mount(point.At, point.Brain);
        }

        if (_points is not [{ At.IsRoot: true }, ..])
        {
            throw Errors.NoRootBrain();
        }
    }

    /// <summary>Shortest que first.</summary>
    public IReadOnlyList<MountPoint> Points => _points;

    public override MountTable Mounts
    {
        get
        {
            var points = _points;
            if (_flattened is not { } flattened || !flattened.IsCurrent(points))
            {
                _flattened = flattened = Flatten(points);
            }

            return flattened.Table;
        }
    }

    protected override List<Brain> Parts => [.. _points.Select(point => point.Brain)];

    private StringComparer Keys => KeyRule.Comparer(CaseSensitive);

    /// <summary>Mounts a brain, in place of any at that que.</summary>
    public void Mount(Que at, Brain brain) => Replace(at, new MountPoint(at, AsPart(brain)));

    /// <summary>Whether there was a mount to take away.</summary>
    public bool Dismount(Que at) => at.IsRoot ? throw Errors.NoRootBrain() : Replace(at, null);

    private bool Replace(Que at, MountPoint? replacement)
    {
        MountPoint? old;
        lock (_changing)
        {
            var points = new List<MountPoint>(_points);
            old = points.Find(point => point.At.Matches(at, Keys));
            points.RemoveAll(point => point == old);
            if (replacement is not null)
            {
                points.Insert(points.FindLastIndex(point => point.At.Count <= at.Count) + 1, replacement);
            }

            _points = [.. points];
        }

        old?.Brain.Release();
        return old is not null;
    }

    private MountPoint Serving(MountPoint[] points, Que que) => Array.FindLast(points, point => que.StartsWith(point.At, Keys))!;

    private Flattened Flatten(MountPoint[] points)
    {
        var inner = Array.ConvertAll(points, point => point.Brain.Mounts);
        var mounts = new List<Mount>();
        for (int i = 0; i < points.Length; i++)
        {
            foreach (var mount in inner[i].All)
            {
                var at = points[i].At.Concat(mount.At);
                if (Serving(points, at) == points[i])
                {
                    int place = mounts.FindLastIndex(other => other.At.Count <= at.Count) + 1;
                    mounts.Insert(place, new Mount(at, mount.Brain, ReadOnly || mount.ReadOnly));
                }
            }
        }

        return new Flattened(points, inner, new MountTable([.. mounts], Keys));
    }

    /// <summary>The table of leaves, with what it was made from: an inner brain's table can change too.</summary>
    private sealed class Flattened(MountPoint[] from, MountTable[] inner, MountTable table)
    {
        public MountTable Table => table;

        public bool IsCurrent(MountPoint[] points)
        {
            bool current = points == from;
            for (int i = 0; current && i < points.Length; i++)
            {
                current = points[i].Brain.Mounts == inner[i];
            }

            return current;
        }
    }
}
