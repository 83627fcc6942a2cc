using Remember.Core.History;

namespace Remember.Core.Stores;

/// <summary>
/// Writes at one que of one brain, which it locks when it is made. Every change to a store passes through here, so this is
/// where limits and keys are checked, and where the history is recorded.
/// </summary>
internal sealed class MountWriter
{
    private readonly Transaction _tx;
    private readonly Mount _mount;
    private readonly IWriteSession _session;
    private readonly PendingChange _change;
    private readonly Que _que;
    private readonly Que _inner;

    public MountWriter(Transaction tx, Mount mount, Que que)
    {
        RequireWritable(mount, que);
        _tx = tx;
        _mount = mount;
        _que = que;
        _inner = mount.Inner(que);
        _session = tx.Join(mount.Brain, WriteScope.OneQue);
        _session.Lock(_inner);
        _change = tx.ChangeIn(mount.Brain);
    }

    public DateTime Now => _session.Now;

    public static void RequireWritable(Mount mount, Que que)
    {
        if (mount.ReadOnly)
        {
            throw Errors.ReadOnlyBrain(que, mount.Brain.ToString());
        }
    }

    /// <summary>For a map that is written key by key, where two that differ only in case would overwrite each other.</summary>
    public static void RefuseCaseTwins(Mount mount, Que que, Fact fact)
    {
        if (!mount.Brain.CaseSensitive && (fact as FactMap)?.CaseTwin() is { } twin)
        {
            throw Errors.DuplicateKey(que, twin);
        }
    }

    /// <summary>Fits a fact to the brain that is to keep it, or refuses it.</summary>
    public static Fact Admit(Fact fact, Que que, LeafBrain brain)
    {
        if (fact.HasExpiring && (brain.Abilities & Abilities.Deadlines) == 0)
        {
            throw Errors.NotSupported(
                brain.Name,
                $"let {que} expire",
                "Use a Memory, Sqlite or Postgres brain. In the default store, that is any que outside config.");
        }

        var unfit = Refitting.OtherCaseRule(brain.CaseSensitive);
        if ((brain.Abilities & Abilities.LiveObjects) == 0)
        {
            unfit |= Traits.LiveObject;
        }

        return Limits.Check(que, Refitting.Refit(fact, que, unfit, brain.CaseSensitive));
    }

    /// <summary>Fails if a parent that is neither a map nor null is in the way. It changes nothing.</summary>
    public ProbeResult CheckWay(bool force)
    {
        var probe = _session.Probe(_inner);
        TreeView.RefuseInsideProtected(probe, _mount, _que);
        return force || !IsBlocked(probe) || probe.Node.IsNull
            ? probe
            : throw Errors.NotAMap(_que, _que.Take(_mount.At.Count + probe.Depth), probe.Node.Kind);
    }

    /// <param name="force">Whether a parent in the way becomes a map.</param>
    /// <param name="old">What is there now, if the caller has just read it.</param>
    public void Put(Fact fact, bool force, Fact? old = null)
    {
        var probe = CheckWay(force);
        fact = Admit(KeepProtection(probe, fact, force, old));
        if (IsBlocked(probe))
        {
            var parent = _inner.Take(probe.Depth);
            _session.Lock(parent);
            var map = FactMap.Empty(_mount.Brain.CaseSensitive);
            Replace(parent, probe.Node.IsNull ? map.WithDeadline(probe.Node.Scalar!.Deadline) : map);
        }
        else if (fact.Deadline != Fact.Never && Exists(probe) && !_inner.IsRoot
            && _session.Probe(_inner.Parent).Node.Kind == FactKind.List)
        {
            throw Errors.DeadlineOnElement(_que);
        }

        Replace(_inner, fact, old);
    }

    /// <summary>Adds all at once the children whose keys are new to the map at the que, and gives back the others.</summary>
    public IReadOnlyList<Pair> AddNew(FactMap map)
    {
        if (_session.Probe(_inner) is not { Node.Kind: FactKind.Map } probe || !Exists(probe))
        {
            return map.Children;
        }

        var taken = _session.ListAmong(_inner, map.Children.Select(pair => pair.Key))
            .Select(child => child.Key)
            .ToHashSet(KeyRule.Comparer(_mount.Brain.CaseSensitive));
        var added = map.Select((key, child) => taken.Contains(key) ? null : child);
        if (added.Count > 0)
        {
            var admitted = Admit(added.WithDeadline(Fact.Never));
            _change.NoteProtected(_inner, admitted);
            _change.BeginWrite()?.Add(_inner, admitted.Children);
            Changing().Add(_inner, admitted.Children);
        }

        return [.. map.Children.Where(pair => taken.Contains(pair.Key))];
    }

    /// <summary>Gives an existing child of the map at the que a key that no other child has.</summary>
    public void RenameChild(string from, string to)
    {
        Limits.Check(_que.Append(to));
        _change.BeginWrite()?.Rename(_inner, from, to);
        Changing().Rename(_inner, from, to);
    }

    /// <summary>See <see cref="IWriteSession.TryMoveBack"/>. It is part of putting the key, and so has no record.</summary>
    public bool TryMoveBack(Edit removal) => Changing().TryMoveBack(_inner, removal.PreviousKey, removal.RowId);

    /// <summary>Adds elements to the list at the que. If there is none, it tells what is there (null for nothing).</summary>
    public bool TryAppend(IReadOnlyList<Fact> elements, out FactKind? found)
    {
        var probe = _session.Probe(_inner);
        bool nothing = !Exists(probe) || (_inner.IsRoot && _session.IsEmpty());
        if (!nothing && Envelope.Is(probe.Node.Scalar))
        {
            throw Errors.ProtectedFact(_que);
        }

        if (!nothing && probe.Node.IsNull)
        {
            Put(new FactList([.. elements]).WithDeadline(probe.Node.Scalar!.Deadline), force: false);
            found = FactKind.List;
            return true;
        }

        found = nothing ? null : probe.Node.Kind;
        if (found != FactKind.List)
        {
            return false;
        }

        var admitted = (FactList)Admit(new FactList([.. elements]));
        _change.BeginWrite()?.Append(_inner, admitted.Elements);
        Changing().Append(_inner, admitted.Elements);
        return true;
    }

    /// <summary>Removes what is at the que. The root of a brain cannot go, so it is emptied.</summary>
    public void Remove()
    {
        if (_inner.IsRoot)
        {
            Replace(_inner, FactMap.Empty(_mount.Brain.CaseSensitive));
        }
        else if (Exists(_session.Probe(_inner)))
        {
            Remove(_inner.Parent, [_inner.Last]);
        }
    }

    public void RemoveChildren(IReadOnlyCollection<string> keys)
    {
        if (keys.Count > 0 && _session.Probe(_inner) is { Node.Kind: not FactKind.Scalar } probe && Exists(probe))
        {
            Remove(_inner, keys);
        }
    }

    /// <summary>An update has opened the old value, and so may replace it. An undo puts back exactly what was there.</summary>
    private Fact KeepProtection(ProbeResult probe, Fact fact, bool force, Fact? old) =>
        !Exists(probe) || _change.Reversal is not null ? fact : Envelope.Keep(
            old ?? probe.Node.Scalar ?? (fact is Scalar ? null : _session.ReadProtected(_inner)),
            fact,
            _que,
            force || old is not null);

    private Fact Admit(Fact fact)
    {
        Reservation.Check(_mount.Brain, _session, _inner, fact);
        if ((_mount.Brain.Abilities & Abilities.Rows) != 0)
        {
            ForeignTags.WarnOfLoss(_tx.Caller, fact, _mount.Brain.Name);
        }

        return Admit(fact, _que, _mount.Brain);
    }

    private bool Exists(ProbeResult probe) => probe.Depth == _inner.Count;

    private bool IsBlocked(ProbeResult probe) => !Exists(probe) && probe.Node.Kind != FactKind.Map;

    private void Replace(Que inner, Fact fact, Fact? old = null)
    {
        _change.NoteProtected(inner, fact, old);
        (fact, old) = _change.BeginWrite()?.Put(inner, fact, old) ?? (fact, old);
        Changing().Put(inner, fact, old);
    }

    private void Remove(Que parent, IReadOnlyCollection<string> keys)
    {
        // Later elements move, so the change must be recorded after all that others have done to those.
        if (_change.BeginWrite() is not null && _session.Probe(parent).Node.Kind == FactKind.List)
        {
            _session.Lock(parent);
        }

        _change.BeginWrite()?.Remove(parent, keys);
        Changing().Remove(parent, keys);
    }

    private IWriteSession Changing()
    {
        _tx.NoteChange(_mount.Brain);
        return _session;
    }
}
