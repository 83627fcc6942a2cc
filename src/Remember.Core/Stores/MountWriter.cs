using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Stores;

/// <summary>The rules of writing at one que of one brain. Creating it claims that que.</summary>
internal sealed class MountWriter
{
    private readonly Transaction _tx;
    private readonly Mount _mount;
    private readonly IWriteSession _session;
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
    }

    public DateTime Now => _session.Now;

    public static void RequireWritable(Mount mount, Que que)
    {
        if (mount.ReadOnly)
        {
            throw Errors.ReadOnlyBrain(que, mount.Brain.ToString());
        }
    }

    /// <summary>Fits a fact to the brain that is to keep it, or refuses it.</summary>
    public static Fact Admit(Fact fact, Que que, LeafBrain brain)
    {
        if (fact.Summary.NextDeadline != Fact.Never && (brain.Abilities & Abilities.Deadlines) == 0)
        {
            throw Errors.NotSupported(
                brain.Name, $"keep a deadline for {que}", "Put what expires on a Memory, Sqlite or Postgres brain.");
        }

        var unfit = Refitting.OtherCaseRule(brain.CaseSensitive);
        if ((brain.Abilities & Abilities.LiveObjects) == 0)
        {
            unfit |= Traits.LiveObject;
        }

        fact = Refitting.Refit(fact, que, unfit, brain.CaseSensitive);
        return que.Count + fact.Summary.Height <= Limits.Depth ? fact : throw Limits.TooDeep(que);
    }

    /// <summary>Makes sure that the que can be written: a parent in the way is an error or, forced, becomes a map.</summary>
    public ProbeResult ClearWay(bool force)
    {
        var probe = _session.Probe(_inner);
        if (probe.Depth == _inner.Count || probe.Node.Kind == FactKind.Map)
        {
            return probe;
        }

        if (!force)
        {
            throw Errors.NotAMap(_que, _que.Take(_mount.At.Count + probe.Depth), probe.Node.Kind);
        }

        var parent = _inner.Take(probe.Depth);
        _session.Lock(parent);
        Changing().Put(parent, FactMap.Empty(_mount.Brain.CaseSensitive));
        return _session.Probe(_inner);
    }

    public void Put(Fact fact, bool force)
    {
        fact = Admit(fact, _que, _mount.Brain);
        bool exists = ClearWay(force).Depth == _inner.Count;
        if (fact.Deadline != Fact.Never && exists && !_inner.IsRoot && _session.Probe(_inner.Parent).Node.Kind == FactKind.List)
        {
            throw Errors.DeadlineOnElement(_que);
        }

        Changing().Put(_inner, fact);
    }

    /// <summary>Adds elements to the list at the que. If there is none, it tells what is there (null for nothing).</summary>
    public bool TryAppend(IReadOnlyList<Fact> elements, out FactKind? found)
    {
        var probe = _session.Probe(_inner);
        bool nothing = probe.Depth < _inner.Count || (_inner.IsRoot && TreeView.IsEmpty(_session));
        found = nothing ? null : probe.Node.Kind;
        if (found != FactKind.List)
        {
            return false;
        }

        var admitted = (FactList)Admit(new FactList([.. elements]), _que, _mount.Brain);
        Changing().Append(_inner, admitted.Elements);
        return true;
    }

    /// <summary>Removes what is at the que. The root of a brain cannot go, so it is emptied.</summary>
    public void Remove()
    {
        if (_inner.IsRoot)
        {
            Changing().Put(_inner, FactMap.Empty(_mount.Brain.CaseSensitive));
        }
        else if (_session.Probe(_inner).Depth == _inner.Count)
        {
            Changing().Remove(_inner.Parent, [_inner.Last]);
        }
    }

    public void RemoveChildren(IReadOnlyCollection<string> keys)
    {
        if (keys.Count > 0 && _session.Probe(_inner) is { Node.Kind: not FactKind.Scalar } probe && probe.Depth == _inner.Count)
        {
            Changing().Remove(_inner, keys);
        }
    }

    private IWriteSession Changing()
    {
        _tx.NoteChange(_mount.Brain);
        return _session;
    }
}
