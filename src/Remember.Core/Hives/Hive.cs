using Remember.Core.Brains;
using Remember.Core.Facts;
using Remember.Core.Stores;

namespace Remember.Core.Hives;

/// <summary>
/// A node that has a value and children at once. With no children it is just its value; with some it is a map, and its
/// value lies under the empty key. So the store holds plain facts, on any brain.
/// </summary>
internal sealed record Hive(Store Store, Que Que)
{
    private const string OwnKey = "";

    public Hive At(Que keys) => keys.Contains(OwnKey)
        ? throw Errors.InvalidQue("A hive's key cannot be empty, because that is where a node keeps its own value.")
        : this with { Que = Limits.Check(Que.Concat(keys)) };

    public Fact? Get()
    {
        if (Store.Peek(Que) is not { } node)
        {
            return null;
        }

        var value = node.Scalar ?? Store.Recall(node.Kind == FactKind.Map ? Que.Append(OwnKey) : Que);

        // Another writer may have given a list children between the two reads.
        return node.Kind == FactKind.List && value is FactMap map ? map.Child(OwnKey) : value;
    }

    public void Set(Fact value) => Store.Atomically(Que, () =>
    {
        MakeRoomForChild();
        if (Store.Peek(Que, withMountPoints: true)?.Kind == FactKind.Map)
        {
            Store.Remember(Que.Append(OwnKey), value, force: true);
        }
        else
        {
            // A bare map would be taken for children.
            Store.Remember(Que, value is FactMap ? FactMap.Empty().With(OwnKey, value) : value, force: true);
        }
    });

    /// <summary>Removes and returns the value, leaving the children.</summary>
    public Fact? Delete() => Get() is null ? null : Store.Atomically(Que, () =>
    {
        var value = Get();
        Store.Forget(Store.Peek(Que)?.Kind == FactKind.Map ? Que.Append(OwnKey) : Que, force: true);
        return value;
    });

    public void DeleteAll() => Store.Forget(Que, force: true);

    /// <summary>The children that lead to a value.</summary>
    public string[] Keys() => Store.Peek(Que)?.Kind == FactKind.Map
        ? [.. Store.List(Que).Where(child => child.Key != OwnKey && LeadsToValue(Que, child)).Select(child => child.Key)]
        : [];

    /// <summary>Sets each value at and beneath this node on the same place of another, which keeps all else.</summary>
    public void CopyOnto(Hive target)
    {
        if (Store.Recall(Que) is { } tree)
        {
            target.Store.Atomically(target.Que, () => target.SetAll(Expiry.WithoutDeadlines(tree)));
        }
    }

    private void SetAll(Fact tree)
    {
        foreach (var (key, fact) in tree is FactMap ? tree.Children : [new(OwnKey, tree)])
        {
            if (key == OwnKey)
            {
                Set(fact);
            }
            else
            {
                At(new Que(key)).SetAll(fact);
            }
        }
    }

    private bool LeadsToValue(Que parent, Child child) => child.Key == OwnKey || child.Node.Kind != FactKind.Map
        || Store.List(parent.Append(child.Key)).Any(inner => LeadsToValue(parent.Append(child.Key), inner));

    /// <summary>Where the way to this node ends at a value, that value moves under its own empty key.</summary>
    private void MakeRoomForChild()
    {
        var parent = Que;
        while (!Store.Contains(parent))
        {
            parent = parent.Parent;
        }

        if (parent.Count < Que.Count && Store.Peek(parent)?.Kind != FactKind.Map)
        {
            Store.Atomically(parent, () =>
            {
                if (Store.Recall(parent) is { Kind: not FactKind.Map } value)
                {
                    Store.Remember(parent, FactMap.Empty().With(OwnKey, value), force: true);
                }
            });
        }
    }
}
