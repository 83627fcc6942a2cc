namespace Remember.Core.Stores;

/// <summary>
/// A node that has a value and children at once. With no children it is just its value; with some it is a map, and its
/// value lies under the empty key. So the store holds plain facts, on any brain.
/// </summary>
internal sealed record Hive(Store Store, Que Que)
{
    private const string OwnKey = "";
    private const int Few = 100;

    public Hive At(Que keys) => keys.Contains(OwnKey)
        ? throw Errors.InvalidQue("A hive's key cannot be empty, because a node keeps its own value under the empty key.")
        : this with { Que = Limits.Check(Que.Concat(keys)) };

    public Fact? Get(Transaction tx)
    {
        if (Store.Peek(tx, Que) is not { } node)
        {
            return null;
        }

        var value = node.Scalar ?? Store.Recall(tx, node.Kind == FactKind.Map ? Que.Append(OwnKey) : Que);

        // Another writer may have given a list children between the two reads.
        return node.Kind == FactKind.List && value is FactMap map ? map.Child(OwnKey) : value;
    }

    public void Set(Transaction tx, Fact value) => Store.WhileLocked(tx, Que, () =>
    {
        MakeRoomForChild(tx);
        if (Store.Peek(tx, Que, withMountPoints: true)?.Kind == FactKind.Map)
        {
            Store.Remember(tx, Que.Append(OwnKey), value, force: true);
        }
        else
        {
            // A bare map would be taken for children.
            Store.Remember(tx, Que, value is FactMap ? FactMap.Empty().With(OwnKey, value) : value, force: true);
        }
    });

    /// <summary>Removes and returns the value, leaving the children.</summary>
    public Fact? Delete(Transaction tx) => Get(tx) is null ? null : Store.WhileLocked(tx, Que, () =>
    {
        var value = Get(tx);
        Store.Forget(tx, Store.Peek(tx, Que)?.Kind == FactKind.Map ? Que.Append(OwnKey) : Que, force: true);
        return value;
    });

    public void DeleteAll(Transaction tx) => Store.Forget(tx, Que, force: true);

    /// <summary>The children that lead to a value.</summary>
    public string[] Keys(Transaction tx)
    {
        var children = Store.Peek(tx, Que)?.Kind == FactKind.Map ? Store.List(tx, Que) : [];

        // Reading many small records together is quicker than asking about each.
        var records = children.Count(child => child.Node.Kind == FactKind.Map) > Few ? Store.RecallSmall(tx, Que) : [];
        var filled = records
            .TakeWhile(record => record.Value.Summary.Nodes <= Few)
            .Where(record => record.Value.Unordered.Any(field => field.Value is not FactMap))
            .Select(record => record.Key)
            .ToHashSet();
        return [.. children
            .Where(child => child.Key != OwnKey && (filled.Contains(child.Key) || LeadsToValue(tx, Que, child)))
            .Select(child => child.Key)];
    }

    /// <summary>Sets each value at and beneath this node on the same place of another, which keeps all else.</summary>
    public void CopyOnto(Transaction tx, Hive target)
    {
        if (Store.Recall(tx, Que) is { } tree && target.AsSet(Expiry.WithoutDeadlines(tree)) is { } values)
        {
            target.Store.WhileLocked(tx, target.Que, () => target.SetAll(tx, values));
        }
    }

    /// <summary>A tree as setting each of its values would leave it where nothing was, or null if it has no value.</summary>
    private Fact? AsSet(Fact tree)
    {
        if (tree is not FactMap map)
        {
            return tree;
        }

        MountWriter.RefuseCaseTwins(Store.Mounts.Serving(Que), Que, map);
        var kept = map.Select((key, child) => key == OwnKey ? child : At(new Que(key)).AsSet(child));
        return kept.Children switch
        {
            [] => null,
            [(OwnKey, not FactMap and var value)] => value,
            var children => new FactMap([.. children], map.CaseSensitive),
        };
    }

    /// <summary>What is new to the target is written whole, and the rest value by value.</summary>
    private void SetAll(Transaction tx, Fact tree)
    {
        if (tree is FactMap && Store.Peek(tx, Que, withMountPoints: true) is null)
        {
            MakeRoomForChild(tx);
            Store.Remember(tx, Que, tree, force: true);
            return;
        }

        foreach (var (key, fact) in tree is FactMap ? tree.Children : [new(OwnKey, tree)])
        {
            if (key == OwnKey)
            {
                Set(tx, fact);
            }
            else
            {
                At(new Que(key)).SetAll(tx, fact);
            }
        }
    }

    /// <summary>Any few children of a map nearly always tell, so a large one is seldom listed whole.</summary>
    private bool LeadsToValue(Transaction tx, Que parent, Child child)
    {
        if (child.Key == OwnKey || child.Node.Kind != FactKind.Map)
        {
            return true;
        }

        var map = parent.Append(child.Key);
        var some = Store.List(tx, map, limit: Few);
        bool Leads(Child inner) => LeadsToValue(tx, map, inner);
        return some.Any(Leads) || (some.Count >= Few && Store.List(tx, map).Any(Leads));
    }

    /// <summary>Where the way to this node ends at a value, that value moves under its own empty key.</summary>
    private void MakeRoomForChild(Transaction tx)
    {
        var parent = Que;
        while (!Store.Contains(tx, parent))
        {
            parent = parent.Parent;
        }

        if (parent.Count < Que.Count && Store.Peek(tx, parent)?.Kind != FactKind.Map)
        {
            Store.WhileLocked(tx, parent, () =>
            {
                if (Store.Recall(tx, parent) is { Kind: not FactKind.Map } value)
                {
                    Store.Remember(tx, parent, FactMap.Empty().With(OwnKey, value), force: true);
                }
            });
        }
    }
}
