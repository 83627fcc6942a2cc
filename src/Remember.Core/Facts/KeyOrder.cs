namespace Remember.Core.Facts;

/// <summary>Keeps a plain hashtable, which has no order, from shuffling the map that it replaces.</summary>
internal static class KeyOrder
{
    /// <summary>A map's pairs. If it has no order of its own, the keys that were there keep theirs and come first.</summary>
    public static IEnumerable<Pair> Of(FactMap map, Fact? replaced)
    {
        if (!map.AnyOrder || replaced is not FactMap old)
        {
            return map.Children;
        }

        var places = old.Children.Select((pair, place) => (pair.Key, place)).ToDictionary(KeyRule.Comparer(old.CaseSensitive));
        return map.Children.OrderBy(pair => places.GetValueOrDefault(pair.Key, old.Count));
    }

    /// <summary>The same at every depth of an updated fact, where <c>$_ += @{ ... }</c> leaves such hashtables.</summary>
    public static Fact Carry(Fact? old, Fact updated)
    {
        if (ReferenceEquals(old, updated) || !updated.Summary.Has(Traits.AnyOrder))
        {
            return updated;
        }

        if (old?.Kind == updated.Kind)
        {
            updated = updated.Select((key, child) => Carry(old.Child(key), child));
        }

        return updated is FactMap { AnyOrder: true } map
            ? new FactMap([.. Of(map, old)], map.CaseSensitive, map.TypeName).WithDeadline(map.Deadline)
            : updated;
    }
}
