using Remember.Core;
using Remember.Core.Facts;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

// Which old entry becomes which new one, whatever the style.
internal sealed partial class Reviser
{
    /// <summary>A merge can add and be overridden, but it cannot leave out: it fits only a map that has all its keys.</summary>
    private static bool Covers(FactMap wanted, FactMap merged) => merged.Children.All(pair => wanted.Child(pair.Key) is not null);

    private static bool Gives(FactMap merged, KeyValuePair<string, Fact> pair) =>
        merged.Child(pair.Key)?.SameAs(pair.Value) ?? false;

    /// <summary>The steps in the order of the new text. A dropped entry comes straight after the one that it followed.</summary>
    private static IEnumerable<Step> WithDrops(Step[] steps, int oldCount)
    {
        bool[] kept = new bool[oldCount];
        foreach (var step in steps.Where(step => !step.IsNew))
        {
            kept[step.Index] = true;
        }

        return DropsFrom(0).Concat(steps.SelectMany(step => step.IsNew ? [step] : DropsFrom(step.Index + 1).Prepend(step)));

        IEnumerable<Step> DropsFrom(int index)
        {
            for (; index < oldCount && !kept[index]; index++)
            {
                yield return new Step(index, null, null);
            }
        }
    }

    private IEnumerable<Step> Steps(YamlNode node, Fact wanted)
    {
        if (wanted is FactList list)
        {
            Fact[] elements = [.. list.Elements];
            int[] origins = Alignment.Of(Array.ConvertAll(node.Entries, entry => entry.Value.Fact), elements);
            return WithDrops([.. elements.Select((element, i) => new Step(origins[i], null, element))], node.Entries.Length);
        }

        var map = (FactMap)wanted;
        var own = Enumerable.Range(0, node.Entries.Length)
            .Where(i => !node.Entries[i].IsMerge)
            .ToDictionary(i => node.Entries[i].Name!, KeyRule.Comparer(map.CaseSensitive));
        var steps = map.Children.Select(pair => new Step(own.GetValueOrDefault(pair.Key, Step.New), pair.Key, pair.Value));
        return own.Count < node.Entries.Length
            ? MergeSteps(node, map, [.. map.Children.Where(pair => !own.ContainsKey(pair.Key))])
            : WithDrops([.. steps], own.Count);
    }

    /// <summary>Lazy, because a merge key may name an anchor that an earlier entry of the same map has yet to define.</summary>
    private IEnumerable<Step> MergeSteps(YamlNode node, FactMap wanted, List<KeyValuePair<string, Fact>> unwritten)
    {
        for (int i = 0; i < node.Entries.Length; i++)
        {
            var entry = node.Entries[i];
            if (!entry.IsMerge)
            {
                yield return new Step(i, wanted.Spelling(entry.Name!), wanted.Child(entry.Name!));
                continue;
            }

            var merged = wanted.Count == 0 ? null : StillMerged(entry.Value, wanted);
            yield return new Step(i, entry.Name, merged);
            if (Merges.Inherited(merged, wanted.CaseSensitive) is { } inherited)
            {
                unwritten.RemoveAll(pair => Gives(inherited, pair));
                continue;
            }

            // What the merge key used to bring takes its place.
            foreach (var (key, value) in unwritten.Where(pair => node.Fact.Child(pair.Key) is not null))
            {
                yield return new Step(Step.New, key, value);
            }

            unwritten.RemoveAll(pair => node.Fact.Child(pair.Key) is not null);
        }

        foreach (var (key, value) in unwritten)
        {
            yield return new Step(Step.New, key, value);
        }
    }

    /// <summary>What the value of a merge key means by now, less the maps that no longer fit; null if none does.</summary>
    private Fact? StillMerged(YamlNode value, FactMap wanted)
    {
        if (value is { Style: not Style.Alias, Fact: FactList })
        {
            Fact[] maps = [.. value.Entries.Select(entry => StillMerged(entry.Value, wanted)).OfType<FactMap>()];
            return maps.Length > 0 ? new FactList(maps) : null;
        }

        var meaning = value.Style == Style.Alias ? _anchors.GetValueOrDefault(value.Anchor!) : value.Fact;
        return Merges.Inherited(meaning, wanted.CaseSensitive) is { } inherited && Covers(wanted, inherited) ? meaning : null;
    }

    /// <summary>What becomes of one entry.</summary>
    /// <param name="Index">Its place among the old entries, or <see cref="New"/>.</param>
    /// <param name="Key">Its key, in a map.</param>
    /// <param name="Value">Its fact, or null if it is dropped.</param>
    private readonly record struct Step(int Index, string? Key, Fact? Value)
    {
        public const int New = Alignment.None;

        public bool IsNew => Index == New;
    }
}
