using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Stores;

/// <summary>The rules of writing at one que of one brain. Creating it claims that que.</summary>
internal sealed class MountWriter
{
    private readonly Mount _mount;
    private readonly IWriteSession _session;
    private readonly Que _que;
    private readonly Que _inner;

    public MountWriter(Transaction transaction, Mount mount, Que que)
    {
        RequireWritable(mount, que);
        _mount = mount;
        _que = que;
        _inner = mount.Inner(que);
        _session = transaction.Join(mount.Brain, WriteScope.OneQue);
        _session.Claim(_inner);
    }

    public DateTime Now => _session.Now;

    public static void RequireWritable(Mount mount, Que que)
    {
        if (mount.ReadOnly)
        {
            throw Errors.ReadOnlyBrain(que, mount.Brain.ToString());
        }
    }

    /// <summary>Makes sure that the que can be written: a parent in the way is an error or, forced, becomes a map.</summary>
    public Reach ClearWay(bool force)
    {
        var reach = _session.Probe(_inner);
        if (reach.Depth == _inner.Count || reach.Node.Kind == FactKind.Map)
        {
            return reach;
        }

        if (!force)
        {
            throw Errors.NotAMap(_que, _que.Take(_mount.At.Count + reach.Depth), reach.Node.Kind);
        }

        var parent = _inner.Take(reach.Depth);
        _session.Claim(parent);
        _session.Put(parent, FactMap.Empty(_mount.Brain.CaseSensitive));
        return _session.Probe(_inner);
    }

    public void Put(Fact fact, bool force)
    {
        fact = Admission.Admit(fact, _que, _mount.Brain);
        bool exists = ClearWay(force).Depth == _inner.Count;
        if (fact.Deadline != Fact.Never && exists && !_inner.IsRoot && _session.Probe(_inner.Parent).Node.Kind == FactKind.List)
        {
            throw Errors.DeadlineOnElement(_que);
        }

        _session.Put(_inner, fact);
    }

    /// <summary>Adds elements to the list at the que. If there is none, it tells what is there (null for nothing).</summary>
    public bool TryAppend(IReadOnlyList<Fact> elements, out FactKind? found)
    {
        var reach = _session.Probe(_inner);
        bool nothing = reach.Depth < _inner.Count || (_inner.IsRoot && TreeView.IsEmpty(_session));
        found = nothing ? null : reach.Node.Kind;
        if (found != FactKind.List)
        {
            return false;
        }

        var admitted = (FactList)Admission.Admit(new FactList([.. elements]), _que, _mount.Brain);
        _session.Append(_inner, admitted.Elements);
        return true;
    }

    /// <summary>Removes what is at the que. The root of a brain cannot go, so it is emptied.</summary>
    public void Remove()
    {
        if (_inner.IsRoot)
        {
            _session.Put(_inner, FactMap.Empty(_mount.Brain.CaseSensitive));
        }
        else if (_session.Probe(_inner).Depth == _inner.Count)
        {
            _session.Remove(_inner.Parent, [_inner.Last]);
        }
    }

    public void RemoveChildren(IReadOnlyCollection<string> keys)
    {
        if (keys.Count > 0 && _session.Probe(_inner) is { Node.Kind: not FactKind.Scalar } reach && reach.Depth == _inner.Count)
        {
            _session.Remove(_inner, keys);
        }
    }
}
