using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>Passes changes on to the one layer that takes them, and warns of those that will not show.</summary>
internal sealed class LayeredWriter(LayeredBrain brain, Transaction tx) : LayeredReader(brain, tx), IWriteSession
{
    private readonly LayeredBrain _brain = brain;
    private readonly Transaction _tx = tx;

    public DateTime Now => _brain.Time.GetUtcNow().UtcDateTime;

    public CommitOrder CommitOrder => CommitOrder.InProcess;

    private Store Writable => _brain.Writable;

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
        else if (old is not null && Follow(que, _brain.Layers.Except([_brain.Own])).Probe.Depth == que.Count
            && ListAbove(que) is null)
        {
            WriteChanges(que, old, fact);
        }
        else
        {
            Write(que, fact);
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
            if (_brain.LayerAt(_tx, que) is { } layer)
            {
                _tx.Caller.Warn($"{que} was not removed, because it comes from {layer}, which this store does not change.");
            }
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

    private bool IsOwn(Que list) => Follow(list, _brain.Layers).Showing[0] == _brain.Own;

    /// <summary>What an update left alone is not written, so that it goes on following the other layers.</summary>
    private void WriteChanges(Que que, Fact? old, Fact fact)
    {
        if (old is FactMap && fact is FactMap)
        {
            Remove(que, [.. old.Children.Select(pair => pair.Key).Where(key => fact.Child(key) is null)]);
            foreach (var (key, child) in fact.Children)
            {
                WriteChanges(que.Append(key), old.Child(key), child);
            }
        }
        else if (old?.SameAs(fact) != true)
        {
            Write(que, fact);
        }
    }

    /// <summary>Where a fact has a value that a higher layer gives, as when settings are read and then stored whole.</summary>
    private static IEnumerable<Que> Copied(Que que, Fact? upper, Fact? beneath, Fact? fact) => upper switch
    {
        _ when upper is null || fact is null => [],
        Scalar => upper.SameAs(fact) && beneath?.SameAs(fact) != true ? [que] : [],
        _ => upper.Children.SelectMany(
            pair => Copied(que.Append(pair.Key), pair.Value, beneath?.Child(pair.Key), fact.Child(pair.Key))),
    };

    private void Write(Que que, Fact fact)
    {
        foreach (var layer in _brain.Layers.TakeWhile(layer => layer != _brain.Own))
        {
            if (Read(que, [layer]) is { } upper
                && Copied(que, upper, Read(que, _brain.Layers.SkipWhile(lower => lower != _brain.Own)), fact).ToList()
                    is [_, ..] copied)
            {
                _tx.Caller.Warn($"The value of {string.Join(" and ", copied)} comes from {layer.Brain}, and is written to "
                    + $"{Writable.Brain} too. Store only the keys that you change. A list is always written whole.");
            }
        }

        Writable.Remember(_tx, At(que), fact, force: true);
        foreach (var layer in _brain.Layers.TakeWhile(layer => layer != _brain.Own))
        {
            var (depth, node) = Follow(que, [layer]).Probe;
            if (depth < que.Count ? node.Kind != FactKind.Map : Overlay.Hides(Read(que, [layer]), fact))
            {
                _tx.Caller.Warn($"{que} was stored, but {layer.Brain} has another value for it, and that one is used.");
                return;
            }
        }
    }
}
