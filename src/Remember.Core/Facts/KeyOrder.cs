namespace Remember.Core.Facts;

/// <summary>Keeps an update from shuffling a map. In PowerShell, <c>$_ += @{ ... }</c> gives a hashtable with no order.</summary>
internal static class KeyOrder
{
    /// <summary>Where an updated map has no order of its own, the keys that were there keep theirs and come first.</summary>
    public static Fact Carry(Fact? old, Fact updated)
    {
        if (old is null or Scalar || old.Kind != updated.Kind)
        {
            return updated;
        }

        updated = updated.Select((key, child) => Carry(old.Child(key), child));
        if (updated is not FactMap { AnyOrder: true } map)
        {
            return updated;
        }

        var places = old.Children.Select((pair, place) => KeyValuePair.Create(pair.Key, place))
            .ToDictionary(KeyRule.Comparer(((FactMap)old).CaseSensitive));
        return new FactMap([.. map.Children.OrderBy(pair => places.GetValueOrDefault(pair.Key, int.MaxValue))], map.CaseSensitive, map.TypeName);
    }
}
