namespace Remember.Core.Facts;

/// <summary>Takes facts apart and joins them along paths of map keys. Such a path never leads into a list.</summary>
internal static class MapPaths
{
    /// <summary>What lies at a path.</summary>
    public static Fact? Within(Fact? fact, Que path)
    {
        foreach (string key in path)
        {
            fact = (fact as FactMap)?.Child(key);
        }

        return fact;
    }

    /// <summary>The fact without what lies at a path.</summary>
    public static Fact? Cut(Fact? fact, Que path) =>
        Within(fact, path) is null ? fact : fact!.Edit(path.Parent, parent => parent.Without([path.Last]));

    /// <summary>The outer fact with another at a path, where anything on the way that is not a map becomes one.</summary>
    public static Fact Graft(Fact? outer, Que path, Fact inner, bool caseSensitive)
    {
        if (path.IsRoot)
        {
            return inner;
        }

        var map = outer as FactMap ?? FactMap.Empty(caseSensitive);
        return map.With(path[0], Graft(map.Child(path[0]), path.Skip(1), inner, caseSensitive));
    }
}
