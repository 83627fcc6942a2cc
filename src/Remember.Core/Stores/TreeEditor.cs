namespace Remember.Core.Stores;

/// <summary>Changes one que of a store, sharing the change out among the mounts at and beneath it.</summary>
internal sealed class TreeEditor
{
    private readonly Transaction _tx;
    private readonly MountTable _mounts;
    private readonly Que _que;
    private readonly Mount _serving;
    private readonly Mount[] _beneath;
    private readonly long _changesAtStart;
    private MountWriter? _writer;

    /// <summary>Locks all that a change at the que can reach.</summary>
    public TreeEditor(Transaction tx, MountTable mounts, Que que)
    {
        _tx = tx;
        _mounts = mounts;
        _que = que;
        _changesAtStart = tx.Changes;
        _serving = mounts.Serving(que);
        _beneath = mounts.Beneath(que);
        if (_beneath.Length > 0)
        {
            tx.JoinAll(mounts.Reached(que));
        }
    }

    private TreeView View => new(_tx, _mounts);

    /// <summary>Holds other writers off the que, so that what is read there stays true until the transaction ends.</summary>
    public void Lock()
    {
        if (_beneath.Length == 0 || !_serving.ReadOnly)
        {
            LockedWriter();
        }
    }

    public Fact? Read()
    {
        Lock();
        return View.Read(_que);
    }

    /// <summary>Fails now if <see cref="Put"/> would, without force, for a parent in the way.</summary>
    public void CheckWay()
    {
        ClearWayToMount(force: false);
        if (!_serving.ReadOnly)
        {
            LockedWriter().CheckWay(force: false);
        }
    }

    public void Put(Fact fact, bool force, Lifetime lifetime = default, Fact? old = null)
    {
        ClearWayToMount(force);
        if (lifetime.IsLimited)
        {
            fact = fact.WithDeadline(lifetime.DeadlineFrom(LockedWriter().Now));
        }

        if (_beneath.Length == 0)
        {
            LockedWriter().Put(fact, force, old);
            return;
        }

        // The deepest mount takes its part first, and what is left goes to the next one out.
        for (int i = _beneath.Length - 1; i >= 0; i--)
        {
            fact = HandOver(fact, _beneath[i], old);
            if (_beneath[i] is { Brain.IsViewOfOuter: true, At: var at } && new Store(_serving.Brain).Recall(_tx, at) is { } kept)
            {
                fact = MapPaths.Graft(fact, at.Skip(_que.Count), kept, _serving.Brain.CaseSensitive);
            }
        }

        PutIfChanged(_serving, _que, fact, force, old);
    }

    /// <summary>Gives what is at the que afterwards.</summary>
    public Fact? Update(Func<Fact?, Fact?> change, bool force, Lifetime lifetime)
    {
        var old = Read();
        if (!force)
        {
            CheckWay();
        }

        // A block should not run if its result cannot be stored.
        lifetime = old is null || old.Deadline == Fact.Never ? lifetime : default;
        MountWriter.Admit(Scalar.Null.WithDeadline(lifetime.DeadlineFrom(DateTime.UnixEpoch)), _que, _serving.Brain);
        if ((change(old) ?? (lifetime.IsLimited ? old : null)) is not { } updated)
        {
            return old;
        }

        var current = _tx.Changes == _changesAtStart ? old : Read();
        if (!Fact.AreSame(old, current))
        {
            throw Errors.OwnQue(_que, "update");
        }

        updated = KeyOrder.Carry(old, Expiry.Carry(old, updated));
        Put(updated, force, lifetime, current);
        return updated;
    }

    public void Append(IReadOnlyList<Fact> elements, bool force)
    {
        FactKind? found = FactKind.Map;
        if (Array.TrueForAll(_beneath, View.IsEmpty) && LockedWriter().TryAppend(elements, out found))
        {
            return;
        }

        if (found is { } kind && !force)
        {
            throw Errors.NotAList(_que, kind, canForce: true);
        }

        Put(new FactList([.. elements]), force);
    }

    /// <summary>Adds all at once the children whose keys are new to the map at the que, and gives back the others.</summary>
    public IEnumerable<Pair> AddNew(FactMap map)
    {
        MountWriter.RefuseCaseTwins(_serving, _que, map);
        var own = map.Select((key, child) => LeadsToMount(key) ? null : child);
        var others = map.Children.Where(pair => LeadsToMount(pair.Key));
        return own.Count == 0 || _serving.ReadOnly ? map.Children : LockedWriter().AddNew(own).Concat(others);
    }

    public void Remove()
    {
        foreach (var mount in _beneath)
        {
            PutIfChanged(mount, mount.At, FactMap.Empty(), force: true);
        }

        if (_beneath.Length == 0 || View.Probe(_serving, _que).Depth == _serving.Inner(_que).Count)
        {
            LockedWriter().Remove();
        }
    }

    /// <summary>Removes children together, so that the indexes of a list do not shift between one and the next.</summary>
    public void RemoveChildren(IReadOnlyCollection<string> keys)
    {
        bool mounted = _beneath.Length > 0 && View.Peek(_que, withMountPoints: false)?.Kind == FactKind.Map;
        var leadsToMount = keys.ToLookup(key => mounted && LeadsToMount(key));
        foreach (string key in leadsToMount[true])
        {
            new TreeEditor(_tx, _mounts, _que.Append(key)).Remove();
        }

        if (leadsToMount.Contains(false))
        {
            LockedWriter().RemoveChildren([.. leadsToMount[false]]);
        }
    }

    /// <summary>Takes the lock on the que, the first time.</summary>
    private MountWriter LockedWriter() => _writer ??= new MountWriter(_tx, _serving, _que);

    private bool LeadsToMount(string key) => Array.Exists(_beneath, mount => _mounts.Keys.Equals(mount.At[_que.Count], key));

    /// <summary>Gives a mount the part of a fact that lies at its que, and returns the rest.</summary>
    private Fact HandOver(Fact fact, Mount mount, Fact? old)
    {
        var path = mount.At.Skip(_que.Count);
        var part = MapPaths.Within(fact, path);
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

        PutIfChanged(mount, mount.At, part ?? FactMap.Empty(), force: true, part is null ? null : old?.At(path));
        return MapPaths.Cut(fact, path)!;
    }

    /// <summary>A read-only mount is no obstacle to a change that leaves its part as it is.</summary>
    private void PutIfChanged(Mount mount, Que que, Fact fact, bool force, Fact? old = null)
    {
        if (!IsAlready(mount, que, fact))
        {
            // The old fact has the parts of other mounts in it, which must not get into this one's history.
            new MountWriter(_tx, mount, que).Put(fact, force, mount.Brain.HistoryOptions is null ? old : null);
        }
    }

    /// <summary>A writable mount is only checked for being empty already, so that emptying it makes no file.</summary>
    private bool IsAlready(Mount mount, Que que, Fact fact)
    {
        if (mount.ReadOnly)
        {
            return View.ReadWhole(mount).At(mount.Inner(que))?.SameAs(fact) ?? fact.IsEmptyMap;
        }

        bool empties = fact.IsEmptyMap && fact.Deadline == Fact.Never && que.Count == mount.At.Count;
        return empties && View.IsEmpty(mount) && !View.HasDeadline(mount);
    }

    /// <summary>
    /// The first write to a mount must not bury a scalar or list that an outer brain has on the way to it. The store's
    /// root is not looked at: it is a map wherever there are mounts.
    /// </summary>
    private void ClearWayToMount(bool force)
    {
        var mount = _serving;
        while (mount.At.Count > 1)
        {
            var outer = _mounts.Serving(mount.At.Parent);
            var probe = View.Probe(outer, mount.At.Parent);
            var parent = _que.Take(outer.At.Count + probe.Depth);
            if (probe.Node.Kind != FactKind.Map && View.IsEmpty(_serving))
            {
                var writer = new MountWriter(_tx, outer, parent);
                var locked = View.Probe(outer, mount.At.Parent);
                if ((locked.Depth, locked.Node.Kind) != (probe.Depth, probe.Node.Kind))
                {
                    // Another writer got there before the lock.
                    continue;
                }

                if (!force && !probe.Node.IsNull)
                {
                    throw Errors.NotAMap(_que, parent, probe.Node.Kind);
                }

                writer.Put(FactMap.Empty(), force);
            }

            mount = outer;
        }
    }
}
