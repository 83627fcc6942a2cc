using Remember.Core;
using Remember.Core.Facts;
using Pair = System.Collections.Generic.KeyValuePair<string, Remember.Core.Facts.Fact>;

namespace Remember.Yaml.Reading;

/// <summary>The rules of the merge key: a map's own keys win, and then those of the first map that it takes in.</summary>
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

    /// <summary>The map with its pair at that index giving way to what it brings, or null if it cannot bring anything.</summary>
    public static FactMap? Apply(FactMap map, int index)
    {
        var pairs = map.Children;
        if (Inherited(pairs[index].Value, map.CaseSensitive) is not { } inherited)
        {
            return null;
        }

        // An override takes the place of what it overrides, so that writing one does not change the order.
        var keys = KeyRule.Comparer(map.CaseSensitive);
        var own = pairs.Where((_, i) => i != index).ToDictionary(pair => pair.Key, keys);
        Pair[] all = [.. pairs.Take(index), .. inherited.Children, .. pairs.Skip(index + 1)];
        var merged = all.DistinctBy(pair => pair.Key, keys).Select(pair => own.GetValueOrDefault(pair.Key, pair));
        return new FactMap([.. merged], map.CaseSensitive);
    }
}
