using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Stores;

/// <summary>Changes one que of a store, sharing the change out among the mounts at and beneath it.</summary>
internal sealed class TreeEditor
{
    private readonly Transaction _transaction;
    private readonly MountTable _mounts;
    private readonly Que _que;
    private readonly Mount _serving;
    private readonly Mount[] _beneath;
    private readonly long _step;

    /// <summary>Locks all that a change at the que can reach.</summary>
    public TreeEditor(Transaction transaction, MountTable mounts, Que que)
    {
        (_transaction, _mounts, _que, _step) = (transaction, mounts, que, ++transaction.Steps);
        (_serving, _beneath) = (mounts.Serving(que), mounts.Beneath(que));
        if (_beneath.Length > 0)
        {
            transaction.JoinAll([_serving, .. _beneath]);
        }
    }

    private MountWriter Writer => field ??= new MountWriter(_transaction, _serving, _que);

    /// <summary>Holds other writers off the que, so that what is read there stays true until the transaction ends.</summary>
    public void Claim()
    {
        if (_beneath.Length == 0 || !_serving.ReadOnly)
        {
            _ = Writer;
        }
    }

    public Fact? Read()
    {
        Claim();
        return new TreeView(_mounts).Read(_que);
    }

    /// <summary>Whether store calls that a user's block has made, since this step began, changed what it read.</summary>
    public bool ChangedSince(Fact? read) =>
        _transaction.Steps != _step && (Read() is { } now ? read?.SameAs(now) != true : read is not null);

    /// <summary>Fails now if <see cref="Put"/> would, without force, for a parent in the way.</summary>
    public void CheckWay()
    {
        ClearWayToMount(force: false);
        if (!_serving.ReadOnly)
        {
            Writer.ClearWay(force: false);
        }
    }

    public void Put(Fact fact, bool force, Lifetime lifetime = default)
    {
        ClearWayToMount(force);
        if (lifetime.IsLimited)
        {
            fact = fact.WithDeadline(lifetime.DeadlineFrom(Writer.Now));
        }

        if (_beneath.Length == 0)
        {
            Writer.Put(fact, force);
            return;
        }

        // The deepest mount takes its part first, and what is left goes to the next one out.
        for (int i = _beneath.Length - 1; i >= 0; i--)
        {
            fact = HandOver(fact, _beneath[i]);
        }

        PutIfChanged(_serving, _que, fact, force);
    }

    public void Append(IReadOnlyList<Fact> elements, bool force)
    {
        FactKind? found = FactKind.Map;
        if (Array.TrueForAll(_beneath, TreeView.IsEmpty) && Writer.TryAppend(elements, out found))
        {
            return;
        }

        if (found is { } kind && !force)
        {
            throw Errors.NotAList(_que, kind, canForce: true);
        }

        Put(new FactList([.. elements]), force);
    }

    public void Remove()
    {
        foreach (var mount in _beneath)
        {
            PutIfChanged(mount, mount.At, FactMap.Empty(), force: true);
        }

        if (_beneath.Length == 0 || TreeView.Probe(_serving, _que).Depth == _serving.Inner(_que).Count)
        {
            Writer.Remove();
        }
    }

    /// <summary>Removes children together, so that the indexes of a list do not shift between one and the next.</summary>
    public void RemoveChildren(IReadOnlyCollection<string> keys)
    {
        bool mounted = _beneath.Length > 0 && new TreeView(_mounts).Peek(_que, withMountPoints: false)?.Kind == FactKind.Map;
        var leadsToMount = keys.ToLookup(key => mounted && Array.Exists(_beneath, mount => _mounts.Keys.Equals(mount.At[_que.Count], key)));
        foreach (string key in leadsToMount[true])
        {
            new TreeEditor(_transaction, _mounts, _que.Append(key)).Remove();
        }

        if (leadsToMount.Contains(false))
        {
            Writer.RemoveChildren([.. leadsToMount[false]]);
        }
    }

    /// <summary>Gives a mount the part of a fact that lies at its que, and returns the rest.</summary>
    private Fact HandOver(Fact fact, Mount mount)
    {
        var path = mount.At.Skip(_que.Count);
        var part = TreeView.Within(fact, path);
        if (part is null && fact.At(path) is not null)
        {
            throw Errors.MountNeedsMap(mount.At.Parent, mount.At);
        }

        if (_que.IsRoot && fact.Kind != FactKind.Map)
        {
            throw Errors.MountNeedsMap(_que, mount.At);
        }

        for (int depth = 0; part is not null && depth < path.Count; depth++)
        {
            part = part.WithDeadline(Expiry.Earlier(part.Deadline, fact.At(path.Take(depth))!.Deadline));
        }

        PutIfChanged(mount, mount.At, part ?? FactMap.Empty(), force: true);
        return TreeView.Cut(fact, path)!;
    }

    /// <summary>A read-only mount is no obstacle to a change that leaves its part as it is.</summary>
    private void PutIfChanged(Mount mount, Que que, Fact fact, bool force)
    {
        bool unchanged = mount.ReadOnly
            ? TreeView.ReadWhole(mount).At(mount.Inner(que))?.SameAs(fact) ?? fact.IsEmptyMap
            : fact is { IsEmptyMap: true, Deadline: var deadline } && deadline == Fact.Never
                && que.Count == mount.At.Count && TreeView.IsEmpty(mount) && !TreeView.HasDeadline(mount);
        if (!unchanged)
        {
            new MountWriter(_transaction, mount, que).Put(fact, force);
        }
    }

    /// <summary>
    /// The first write to a mount must not bury a scalar or list that an outer brain has on the way to it. The store's
    /// root is not looked at: it is a map wherever there are mounts.
    /// </summary>
    private void ClearWayToMount(bool force)
    {
        for (var mount = _serving; mount.At.Count > 1;)
        {
            var outer = _mounts.Serving(mount.At.Parent);
            var reach = TreeView.Probe(outer, mount.At.Parent);
            var parent = _que.Take(outer.At.Count + reach.Depth);
            if (reach.Node.Kind != FactKind.Map && TreeView.IsEmpty(_serving))
            {
                new MountWriter(_transaction, outer, parent).Put(force ? FactMap.Empty() : throw Errors.NotAMap(_que, parent, reach.Node.Kind), force);
            }

            mount = outer;
        }
    }
}
