using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>Passes changes on to the one layer that takes them. What the other layers give is not copied into it.</summary>
internal sealed class LayeredWriter(LayeredBrain brain, Transaction tx) : LayeredReader(brain, tx), IWriteSession
{
    private readonly LayeredBrain _brain = brain;
    private readonly Transaction _tx = tx;

    public DateTime Now => _brain.Time.GetUtcNow().UtcDateTime;

    public CommitOrder CommitOrder => CommitOrder.InProcess;

    private Store Writable => _brain.Writable;

    /// <summary>A misfit can be written over, so here it is only a scalar that has not been read.</summary>
    public override ProbeResult Probe(Que que, bool withValue = true) =>
        base.Probe(que, withValue: false) is var probe && probe.Node.Scalar is Misfit
            ? probe with { Node = probe.Node with { Scalar = null } }
            : probe;

    public void Lock(Que que) => Writable.Change(_tx, At(ListAbove(que) ?? que), editor => editor.Lock());

    public void LockReads() => _tx.JoinAll(Writable.Mounts.All);

    public void BeginReadStep(Que que)
    {
    }

    public void Put(Que que, Fact fact, Fact? old = null)
    {
        if (ListAbove(que) is { } list && !IsOwn(list))
        {
            Lock(list);
            Write(list, Read(list)!.Put(que.Skip(list.Count), fact, _brain.CaseSensitive));
        }
        else if (ListAbove(que) is not null || (old is null && fact is not FactMap))
        {
            Write(que, fact);
        }
        else
        {
            var others = Read(que, _brain.Layers.Except([_brain.Own]));
            var own = others is null ? null : Writable.Recall(_tx, At(que));
            var shown = others is null ? null : old ?? Read(que, _brain.Layers);
            if (OwnPart(que, fact, shown, others, own, isUpdate: old is not null) is { } part)
            {
                Write(que, part, asked: fact);
            }
        }
    }

    public void Append(Que list, IReadOnlyList<Fact> elements)
    {
        if (IsOwn(list))
        {
            Writable.Append(_tx, At(list), elements);
        }
        else
        {
            Put(list, ((FactList)Read(list)!).Append(elements));
        }
    }

    public void Remove(Que parent, IReadOnlyCollection<string> keys)
    {
        if ((ListAbove(parent) ?? (Probe(parent).Node.Kind == FactKind.List ? parent : null)) is { } list && !IsOwn(list))
        {
            Lock(parent);
            Put(parent, Read(parent)!.Without(keys));
            return;
        }

        foreach (var que in keys.Select(parent.Append).Where(que => !Writable.Contains(_tx, At(que))))
        {
            RefuseRemoval(que);
        }

        Writable.ForgetChildren(_tx, At(parent), keys);
    }

    public Action Savepoint() => static () => { };

    public void Commit()
    {
    }

    /// <summary>The outermost list on the way to a que. It belongs to one layer, so another layer's is copied whole.</summary>
    private Que? ListAbove(Que que) => Enumerable.Range(0, que.Count)
        .Where(depth => Que.IsIndex(que[depth], int.MaxValue, out _))
        .Select(que.Take)
        .FirstOrDefault(parent => Probe(parent) is { Node.Kind: FactKind.List } probe && probe.Depth == parent.Count);

    private Que At(Que que) => _brain.WritableAt.Concat(que);

    /// <summary>A single value that is only shown as a list does not count.</summary>
    private bool IsOwn(Que list) =>
        Follow(list, _brain.Layers).Showing[0] == _brain.Own && Writable.Peek(_tx, At(list))?.Kind == FactKind.List;

    private void RefuseRemoval(Que que)
    {
        if (_brain.LayerAt(_tx, que) is { } layer)
        {
            throw new MemoryException(
                ErrorId.ReadOnlyBrain,
                $"Cannot remove {que}: it comes from {layer}, which this store does not change. Remove it there, or set it.");
        }
    }

    /// <summary>
    /// What the writable layer must have for a fact to show, or null for nothing. A value that already shows is not written, so
    /// it goes on following its layer, and a password from the environment stays out of the file.
    /// </summary>
    /// <param name="shown">What all the layers show now.</param>
    /// <param name="others">What the other layers show.</param>
    /// <param name="own">What the writable layer has now.</param>
    /// <param name="isUpdate">Whether a key that the fact lacks was removed on purpose.</param>
    private Fact? OwnPart(Que que, Fact fact, Fact? shown, Fact? others, Fact? own, bool isUpdate)
    {
        if (others is null || shown is null)
        {
            return fact;
        }

        if (fact is not FactMap map || shown is not FactMap)
        {
            return shown.SameAs(fact) ? own?.WithDeadline(fact.Deadline) : fact;
        }

        foreach (var (key, _) in shown.Children.Where(pair => isUpdate && (map.Child(pair.Key) ?? own?.Child(pair.Key)) is null))
        {
            RefuseRemoval(que.Append(key));
        }

        var part = map.Select((key, child) =>
            OwnPart(que.Append(key), child, shown.Child(key), others.Child(key), own?.Child(key), isUpdate));

        // The map was read in the order of the lowest layer, and must not sort the user's file like that.
        var unordered = FactMap.Build([.. part.Children], map.CaseSensitive, map.TypeName, out _, anyOrder: true)!;
        return part.Count == 0 && own is not FactMap ? own
            : new FactMap([.. KeyOrder.Of(unordered, own)], map.CaseSensitive, map.TypeName).WithDeadline(map.Deadline);
    }

    private static IEnumerable<Fact> Scalars(Fact? fact) =>
        fact is Scalar ? [fact] : (fact?.Children ?? []).SelectMany(pair => Scalars(pair.Value));

    /// <summary>Where a fact has a list with a value that only a higher layer has.</summary>
    private static Que? CopiedList(Que que, Fact fact, Fact? upper, Fact? beneath) => (fact, upper) switch
    {
        (FactList, FactList) =>
            Scalars(upper).Except(Scalars(beneath), Fact.Sameness).Intersect(Scalars(fact), Fact.Sameness).Any() ? que : null,
        (FactMap, FactMap) => fact.Children
            .Select(pair => CopiedList(que.Append(pair.Key), pair.Value, upper.Child(pair.Key), beneath?.Child(pair.Key)))
            .FirstOrDefault(found => found is not null),
        _ => null,
    };

    /// <param name="asked">What the caller gave, if the fact is only the own part of that.</param>
    private void Write(Que que, Fact fact, Fact? asked = null)
    {
        var higher = _brain.Layers.TakeWhile(layer => layer != _brain.Own).ToList();
        foreach (var layer in higher)
        {
            if (Read(que, [layer]) is { } upper
                && CopiedList(que, fact, upper, Read(que, _brain.Layers.Except(higher))) is { } list)
            {
                throw new MemoryException(
                    ErrorId.ReadOnlyBrain,
                    $"Cannot change the list {list}: it has values from {layer.Brain}, which would be copied to "
                    + $"{Writable.Brain}. Change the list there, or remove it there first.");
            }
        }

        Writable.Remember(_tx, At(que), fact, force: true);

        // Where the layer has types, a value that could not be read back is refused.
        if (Writable != _brain.Own)
        {
            Misfit.Refuse(Read(que, [_brain.Own]));
        }

        foreach (var layer in higher)
        {
            var (depth, node) = Follow(que, [layer]).Probe;
            if (depth < que.Count ? node.Kind != FactKind.Map : Overlay.Hides(Read(que, [layer]), asked ?? fact))
            {
                _tx.Caller.Warn($"{que} was stored, but {layer.Brain} has another value for it, and that one is used.");
                return;
            }
        }
    }
}
