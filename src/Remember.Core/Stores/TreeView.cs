namespace Remember.Core.Stores;

/// <summary>
/// Reads the mounts of a store as one tree. A mount hides what the outer brain has there, and an empty one adds
/// nothing, except to those who ask for mount points too.
/// </summary>
internal readonly struct TreeView(Transaction tx, MountTable mounts)
{
    public static void RefuseInsideProtected(ProbeResult probe, Mount mount, Que que)
    {
        if (mount.At.Count + probe.Depth < que.Count && Envelope.Is(probe.Node.Scalar))
        {
            throw Errors.ProtectedFact(que.Take(mount.At.Count + probe.Depth));
        }
    }

    public bool IsEmpty(Mount mount) => Use(mount, Que.Root, static (session, _) => session.IsEmpty());

    public bool HasDeadline(Mount mount) => Probe(mount, mount.At).Node.Deadline != Fact.Never;

    public Fact ReadWhole(Mount mount) => Use(mount, Que.Root, static (session, root) => session.Read(root))!;

    public Fact? ReadProtected(Que que) =>
        Use(mounts.Serving(que), mounts.Serving(que).Inner(que), static (session, inner) =>
            session.Probe(inner).Depth == inner.Count ? session.ReadProtected(inner) : null);

    public Fact[] ReadAlike(Que list, Scalar value) =>
        Use<Fact[]>(mounts.Serving(list), mounts.Serving(list).Inner(list), (session, at) => [.. session.ReadAlike(at, value)]);

    public ProbeResult Probe(Mount mount, Que que, bool withValue = true) =>
        Use(mount, mount.Inner(que), (session, inner) => session.Probe(inner, withValue));

    public FactList? ReadEnd(Que que, int count, bool first)
    {
        var serving = mounts.Serving(que);
        return mounts.Beneath(que).Length > 0 ? null : Use(serving, serving.Inner(que), (session, list) =>
        {
            session.HoldSnapshot();
            var (depth, node) = session.Probe(list);
            if (depth < list.Count || node.Kind != FactKind.List)
            {
                return null;
            }

            var indexes = Enumerable.Range(first ? 0 : Math.Max(node.Length - count, 0), Math.Min(count, node.Length));
            return new FactList([.. indexes.Select(index => session.Read(list.Append(Que.KeyOf(index)))).OfType<Fact>()]);
        });
    }

    public Fact? Read(Que que)
    {
        var serving = mounts.Serving(que);
        var fact = Use(serving, serving.Inner(que), (session, inner) =>
        {
            var found = session.Read(inner);
            if (found is null && que.Count > 1)
            {
                RefuseInsideProtected(session.Probe(inner), serving, que);
            }

            return found;
        });
        if (IsMountPoint(serving, que) && fact!.IsEmptyMap)
        {
            fact = null;
        }

        foreach (var mount in mounts.Beneath(que))
        {
            var path = mount.At.Skip(que.Count);
            var mounted = ReadWhole(mount);
            fact = mounted.IsEmptyMap
                ? MapPaths.Cut(fact, path)
                : MapPaths.Graft(fact, path, mounted, serving.Brain.CaseSensitive);
        }

        return fact;
    }

    public Node? Peek(Que que, bool withMountPoints, bool withValue = true)
    {
        var serving = mounts.Serving(que);
        var probe = Probe(serving, que, withValue);
        if (probe.Node.Kind == FactKind.Scalar && probe.Depth < que.Count - serving.At.Count)
        {
            RefuseInsideProtected(withValue ? probe : Probe(serving, que), serving, que);
        }

        bool exists = probe.Depth == que.Count - serving.At.Count
            && (withMountPoints || !IsMountPoint(serving, que) || !IsEmpty(serving));
        if (exists && probe.Node.Kind == FactKind.Map)
        {
            return probe.Node;
        }

        foreach (var mount in mounts.Beneath(que))
        {
            if ((withMountPoints && !exists) || !IsEmpty(mount))
            {
                return Node.Map;
            }
        }

        return exists ? probe.Node : null;
    }

    public IReadOnlyList<Child> List(Que que, bool withMountPoints, int limit)
    {
        var serving = mounts.Serving(que);
        var beneath = mounts.Beneath(que);
        int ownLimit = (int)Math.Min((long)limit + beneath.Length, int.MaxValue);
        var own = Use(serving, serving.Inner(que), (session, inner) => session.List(inner, ownLimit));
        if (beneath.Length == 0 || Peek(que, withMountPoints)?.Kind != FactKind.Map)
        {
            return own;
        }

        var keys = mounts.Keys;
        List<Child> children = Probe(serving, que).Node.Kind == FactKind.Map ? [.. own] : [];
        foreach (string key in beneath.Select(mount => mount.At[que.Count]).Distinct(keys))
        {
            int place = children.FindIndex(child => keys.Equals(child.Key, key));
            switch (Peek(que.Append(key), withMountPoints), place)
            {
                case ({ } node, < 0):
                    children.Add(new Child(key, node));
                    break;
                case ({ } node, _):
                    children[place] = children[place] with { Node = node };
                    break;
                case (null, >= 0):
                    children.RemoveAt(place);
                    break;
            }
        }

        return children.Count > limit ? children[..limit] : children;
    }

    private T Use<T>(Mount mount, Que inner, Func<IReadSession, Que, T> read)
    {
        using var reading = tx.BeginRead(mount.Brain, inner);
        return read(reading.Session, inner);
    }

    private static bool IsMountPoint(Mount serving, Que que) => !que.IsRoot && serving.At.Count == que.Count;
}
