using Remember.Core.Transfer;

namespace Remember.Tests.Yaml;

/// <summary>One random call on a store, made on a model of the file's spellings and comments too.</summary>
/// <param name="random">What decides the call.</param>
/// <param name="model">The facts.</param>
/// <param name="spelt">What other readers are to find afterwards.</param>
/// <param name="owed">The comments that are to stay, each with the que whose removal may take it away.</param>
internal sealed class RandomEdit(Random random, Store model, Spelt spelt, Dictionary<string, Que> owed)
{
    private static readonly object?[] Scalars =
    [
        null, true, 7, 2.5, "", "plain", "off", "a: b", "# x", "a, [b]", "two\nlines\n", "x\n\n", " \n", "é😀", " a \nb",
        "\n\ta\n  \n", new byte[] { 1 }, DateTime.UnixEpoch,
    ];

    private readonly string _newKey = $"new{random.Next()}";

    /// <summary>The look of the node that the call wrote over, if it did.</summary>
    public string? Overwritten { get; private set; }

    public string Make()
    {
        var (que, fact) = Choose();
        var value = RandomFact(0);
        bool inMap = !que.IsRoot && model.Peek(que.Parent)?.Kind == FactKind.Map;
        switch (que.IsRoot ? 0 : random.Next(7), fact)
        {
            case (0, not Scalar):
                Add(que, value, Spelt.Any);
                return $"add {Show(value)} to {que}";
            case (1, FactMap map):
                model.Remember(que, new FactMap([.. map.Children.OrderBy(_ => random.Next())], caseSensitive: false));
                return $"shuffle {que}";
            case (1 or 2, FactList list):
                Sort(que, list);
                return $"sort {que}";
            case (3, _):
                Remove(que);
                return $"remove {que}";
            case (4, _) when inMap:
                Rename(que);
                return $"rename {que}";
            case (5, _) when Choose() is (var target, not Scalar):
                Add(target, fact, spelt.At(que).Copy());
                return $"copy {que} into {target}";
            default:
                Set(que, fact, value);
                return $"set {que} to {Show(value)}";
        }
    }

    private (Que Que, Fact Fact) Choose()
    {
        var (que, fact) = (Que.Root, model.Recall(Que.Root)!);
        while (fact.Children is { Count: > 0 } children && random.Next(que.IsRoot ? 20 : 3) > 0)
        {
            var child = children[random.Next(children.Count)];
            (que, fact) = (que.Append(child.Key), child.Value);
        }

        return (que, fact);
    }

    private void Add(Que que, Fact value, Spelt look)
    {
        bool isMap = model.Peek(que)?.Kind == FactKind.Map;
        spelt.At(que).Children.Add(look with { Key = isMap ? _newKey : null, KeyLook = null });
        if (isMap)
        {
            model.Remember(que.Append(_newKey), value);
        }
        else
        {
            model.Append(que, [value]);
        }
    }

    private void Set(Que que, Fact old, Fact value)
    {
        model.Remember(que, value);
        Overwritten = old.SameAs(value) ? null : spelt.At(que).Look;
        Replace(que, node => node with { Look = null, Children = [] });

        // The comment beside a scalar outlasts its value.
        Follow(que, rest => old is Scalar ? que.Concat(rest) : null);
    }

    private void Remove(Que que)
    {
        var parent = spelt.At(que.Parent);
        int index = parent.IndexOf(que.Last);
        bool shifts = parent.Children[index].Key is null;
        parent.Children.RemoveAt(index);
        model.Forget(que);
        Follow(que, _ => null);
        Renumber(que.Parent, shifts ? old => old > index ? old - 1 : old : null);
    }

    private void Rename(Que que)
    {
        model.Move(Tx, que, model, que.Parent.Append(_newKey), force: false);
        Replace(que, node => node with { Key = _newKey, KeyLook = null });
        Follow(que, que.Parent.Append(_newKey).Concat);
    }

    /// <summary>Shuffles a list, and changes each map in it as a script would.</summary>
    private void Sort(Que que, FactList list)
    {
        int[] order = [.. Enumerable.Range(0, list.Count).OrderBy(_ => random.Next())];
        var looks = spelt.At(que).Children;
        Spelt[] sorted = [.. order.Select(index => looks[index])];
        looks.Clear();
        looks.AddRange(sorted);
        model.Remember(que, new FactList([.. order.Select(index => list.Elements[index] switch
        {
            FactMap map => map.With(_newKey, F(1)),
            var other => other,
        })]));
        Renumber(que, old => Array.IndexOf(order, old));
    }

    private void Replace(Que que, Func<Spelt, Spelt> change)
    {
        var parent = spelt.At(que.Parent);
        int index = parent.IndexOf(que.Last);
        parent.Children[index] = change(parent.Children[index]);
    }

    private void Renumber(Que list, Func<int, int>? place) => Follow(list, rest => place is null || rest.IsRoot
        ? list.Concat(rest)
        : list.Append(Que.KeyOf(place(int.Parse(rest[0], provider: null)))).Concat(rest.Skip(1)));

    /// <summary>Gives each comment at or beneath a que its new owner, or strikes it off.</summary>
    private void Follow(Que que, Func<Que, Que?> newOwner)
    {
        foreach (var (comment, owner) in owed.Where(pair => pair.Value.StartsWith(que, StringComparer.Ordinal)).ToArray())
        {
            owed.Remove(comment);
            if (newOwner(owner.Skip(que.Count)) is { } next)
            {
                owed[comment] = next;
            }
        }
    }

    private Fact RandomFact(int depth) => random.Next(depth > 1 ? 2 : 0, 5) switch
    {
        0 => Map([.. Enumerable.Range(0, random.Next(3)).Select(i => ($"k{i}", (object?)RandomFact(depth + 1)))]),
        1 => List([.. Enumerable.Range(0, random.Next(3)).Select(_ => RandomFact(depth + 1))]),
        _ => F(Scalars[random.Next(Scalars.Length)]),
    };
}
