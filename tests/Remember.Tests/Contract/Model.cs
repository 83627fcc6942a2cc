using System.Globalization;
using Dictionary = System.Collections.Generic.OrderedDictionary<string, object?>;

namespace Remember.Tests.Contract;

/// <summary>The rules of a store, said again with plain mutable dictionaries and lists and none of the product's logic.</summary>
internal sealed class Model
{
    private static readonly object Missing = new();

    private Dictionary _root = NewMap();

    public Fact? Recall(Que que) => Find(que) is var found && found == Missing ? null : ToFact(found);

    public ErrorId? Remember(Que que, Fact fact, bool force)
    {
        object? parent = _root;
        for (int depth = 0; depth < que.Count - 1; depth++)
        {
            object? child = Child(parent, que[depth]);
            if (child is not Dictionary && (child is not List<object?> || Child(child, que[depth + 1]) == Missing))
            {
                if (child != Missing && child is not null && !force)
                {
                    return ErrorId.NotAMap;
                }

                Assign(parent, que[depth], child = NewMap());
            }

            parent = child;
        }

        Assign(parent, que.Last, FromFact(fact));
        return null;
    }

    public ErrorId? Append(Que que, Fact fact, bool force)
    {
        object? found = Find(que);
        if (found is not List<object?> list)
        {
            return found == Missing || found is null || force ? Remember(que, new FactList(fact), force) : ErrorId.NotAList;
        }

        list.Add(FromFact(fact));
        return null;
    }

    public ErrorId? Pop(Que que, bool first, out Fact? element)
    {
        element = null;
        if (Find(que) is List<object?> { Count: > 0 } list)
        {
            var at = que.Append($"{(first ? 0 : list.Count - 1)}");
            element = Recall(at);
            Forget(at);
        }

        return Find(que) is var found && (found is null or List<object?> || found == Missing) ? null : ErrorId.NotAList;
    }

    /// <summary>Gives a way back to the present state.</summary>
    public Action Savepoint()
    {
        var saved = Recall(Que.Root)!;
        return () => _root = (Dictionary)FromFact(saved)!;
    }

    public void Forget(Que que)
    {
        switch (Find(que) == Missing ? null : Find(que.Parent))
        {
            case Dictionary map:
                map.Remove(que.Last);
                break;
            case List<object?> list:
                list.RemoveAt(Index(que.Last));
                break;
        }
    }

    public void ForgetWhen(Que que, Func<Fact, bool> condition)
    {
        switch (Recall(que))
        {
            case Scalar scalar when condition(scalar):
                Forget(que);
                break;
            case { } container:
                foreach (var (key, _) in container.Children.Reverse().Where(pair => condition(pair.Value)))
                {
                    Forget(que.Append(key));
                }

                break;
        }
    }

    private static Dictionary NewMap() => new(StringComparer.OrdinalIgnoreCase);

    private static int Index(string key) => int.TryParse(key, CultureInfo.InvariantCulture, out int index) ? index : int.MaxValue;

    private static object? Child(object? parent, string key) => parent switch
    {
        Dictionary map when map.TryGetValue(key, out object? child) => child,
        List<object?> list when Index(key) < list.Count => list[Index(key)],
        _ => Missing,
    };

    private static void Assign(object? parent, string key, object? value) =>
        _ = parent is Dictionary map ? map[key] = value : ((List<object?>)parent!)[Index(key)] = value;

    private static object? FromFact(Fact fact) => fact switch
    {
        FactMap => new Dictionary(
            fact.Children.Select(pair => KeyValuePair.Create(pair.Key, FromFact(pair.Value))), StringComparer.OrdinalIgnoreCase),
        FactList list => list.Elements.Select(FromFact).ToList(),
        _ => ((Scalar)fact).Value,
    };

    private static Fact ToFact(object? value) => value switch
    {
        Dictionary map => Map([.. map.Select(pair => (pair.Key, (object?)ToFact(pair.Value)))]),
        List<object?> list => new FactList([.. list.Select(ToFact)]),
        _ => new Scalar(value),
    };

    private object? Find(Que que) => que.Aggregate((object?)_root, Child);
}
