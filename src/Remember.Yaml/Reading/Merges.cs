namespace Remember.Yaml.Reading;

/// <summary>
/// The rules of the merge key: a map's own keys win, then those of its last merge key, and within one merge key those of
/// the first map that it takes in.
/// </summary>
internal static class Merges
{
    public const string Key = "<<";

    /// <summary>The pairs that the value of a merge key brings, or null if it is not a map or a list of maps.</summary>
    public static FactMap? Inherited(Fact? value, bool caseSensitive) => value switch
    {
        FactMap map => map,
        FactList maps when maps.Elements.All(element => element is FactMap) => new FactMap(
            [.. maps.Elements.SelectMany(map => map.Children).DistinctBy(pair => pair.Key, KeyRule.Comparer(caseSensitive))],
            caseSensitive),
        _ => null,
    };

    /// <summary>The map of these entries, with each merge key giving way to what it brings.</summary>
    /// <param name="own">The map of those that are not merge keys.</param>
    public static FactMap Apply(YamlEntry[] entries, FactMap own)
    {
        Pair[] all = [.. entries.SelectMany(entry =>
            entry.IsMerge ? Inherited(entry.Value.Fact, own.CaseSensitive)!.Children : [new(entry.Name!, entry.Value.Fact)])];
        var keys = KeyRule.Comparer(own.CaseSensitive);
        var winners = new Dictionary<string, Pair>(keys);
        foreach (var pair in all.Concat(own.Children))
        {
            winners[pair.Key] = pair;
        }

        // An override takes the place of what it overrides, so that writing one does not change the order.
        return new FactMap([.. all.DistinctBy(pair => pair.Key, keys).Select(pair => winners[pair.Key])], own.CaseSensitive);
    }
}
