namespace Remember.Core.Undo;

/// <summary>
/// A fact that is changed in place. Unlike an immutable one, it takes a child in the middle without being copied, which an
/// undo may need thousands of times. A map or list is taken apart only when one of its children is asked for.
/// </summary>
internal sealed class MutableFact(Fact fact)
{
    private Fact _fact = fact;
    private LinkedList<(string Key, MutableFact Child)>? _pairs;
    private Dictionary<string, LinkedListNode<(string Key, MutableFact Child)>>? _index;
    private List<MutableFact>? _elements;

    public FactKind Kind => _fact.Kind;

    /// <summary>Those of a list.</summary>
    public List<MutableFact> Elements => _elements ??= [.. ((FactList)_fact).Elements.Select(one => new MutableFact(one))];

    private Dictionary<string, LinkedListNode<(string Key, MutableFact Child)>> Index
    {
        get
        {
            _pairs ??= new(_fact.Children.Select(pair => (pair.Key, new MutableFact(pair.Value))));
            if (_index is null)
            {
                _index = new(KeyRule.Comparer(((FactMap)_fact).CaseSensitive));
                for (var node = _pairs.First; node is not null; node = node.Next)
                {
                    _index.Add(node.Value.Key, node);
                }
            }

            return _index;
        }
    }

    public MutableFact? Child(string key) => Kind switch
    {
        FactKind.Map => Index.GetValueOrDefault(key)?.Value.Child,
        FactKind.List when Que.IsIndex(key, Elements.Count, out int index) => Elements[index],
        _ => null,
    };

    /// <summary>Replaces a child where it is, or adds one at the end of a map.</summary>
    public MutableFact Set(string key, Fact child)
    {
        var added = new MutableFact(child);
        if (Kind == FactKind.List && Que.IsIndex(key, Elements.Count, out int index))
        {
            Elements[index] = added;
        }
        else if (Index.TryGetValue(key, out var node))
        {
            node.Value = (node.Value.Key, added);
        }
        else
        {
            Index[key] = _pairs!.AddLast((key, added));
        }

        return added;
    }

    /// <summary>Puts a map's key after another, or first. If that other has gone, it stays where it is.</summary>
    public void MoveAfter(string key, string? previous)
    {
        var (node, other) = (Index[key], previous is null ? null : Index.GetValueOrDefault(previous));
        if (previous is null)
        {
            _pairs!.Remove(node);
            _pairs.AddFirst(node);
        }
        else if (other is not null && other != node)
        {
            _pairs!.Remove(node);
            _pairs.AddAfter(other, node);
        }
    }

    /// <summary>Gives a map the type name of another, and its keys the order and the spelling that they have there.</summary>
    public void Reshape(FactMap shape)
    {
        foreach (var (key, _) in shape.Children.Reverse().Where(pair => Index.ContainsKey(pair.Key)))
        {
            Index[key].ValueRef.Key = key;
            MoveAfter(key, previous: null);
        }

        _fact = new FactMap([.. _fact.Children], ((FactMap)_fact).CaseSensitive, shape.TypeName).WithDeadline(_fact.Deadline);
    }

    public void Remove(string key)
    {
        if (Kind == FactKind.List && Que.IsIndex(key, Elements.Count, out int index))
        {
            Elements.RemoveAt(index);
        }
        else if (Kind == FactKind.Map && Index.Remove(key, out var node))
        {
            _pairs!.Remove(node);
        }
    }

    public Fact ToFact() => (_pairs ?? _elements?.Select(element => ("", element))) is { } children
        ? _fact.Holding([.. children.Select(pair => new Pair(pair.Item1, pair.Item2.ToFact()))])
        : _fact;
}
