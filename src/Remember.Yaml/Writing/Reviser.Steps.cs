using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

// Which old entry becomes which new one, whatever the style.
internal sealed partial class Reviser
{
    /// <summary>A merge can add and be overridden, but it cannot leave out: it fits only a map that has all its keys.</summary>
    private static bool Covers(YamlNode node, FactMap wanted, FactMap merged) => merged.Children.All(pair =>
        wanted.Spelling(pair.Key) is { } key && (key == pair.Key || Array.Exists(node.Entries, entry => entry.Name == key)));

    private static bool Gives(Fact? merged, Pair pair) =>
        merged?.Child(pair.Key) is { } given && Meaning.Same(given, pair.Value);

    /// <summary>The key that a value had where it was read.</summary>
    private static string? FormerKey(Fact value) => ((value.Origin as YamlNode)?.Key?.Fact as Scalar)?.Value as string;

    /// <summary>The index of each of a map's own entries, by its key. One that has been renamed goes by its new key.</summary>
    private static Dictionary<string, int> OwnEntries(YamlNode node, FactMap wanted)
    {
        var own = Enumerable.Range(0, node.Entries.Length)
            .Where(i => !node.Entries[i].IsMerge)
            .ToDictionary(i => node.Entries[i].Name!, KeyRule.Comparer(wanted.CaseSensitive));
        foreach (var (key, value) in wanted.Children)
        {
            // The facts are compared, since the file may have been read again after a person saved it.
            if (FormerKey(value) is { } former && wanted.Child(former) is null
                && own.TryGetValue(former, out int index)
                && ((YamlNode)value.Origin!).Fact.SameAs(node.Entries[index].Value.Fact))
            {
                own.Remove(former);
                own[key] = index;
            }
        }

        return own;
    }

    /// <summary>The steps in the order of the new text. A dropped entry comes straight after the one that it followed.</summary>
    private static IEnumerable<EntryPlan> WithDrops(EntryPlan[] steps, int oldCount)
    {
        bool[] kept = new bool[oldCount];
        foreach (var step in steps.Where(step => !step.IsNew))
        {
            kept[step.Index] = true;
        }

        return DropsFrom(0).Concat(steps.SelectMany(step => step.IsNew ? [step] : DropsFrom(step.Index + 1).Prepend(step)));

        IEnumerable<EntryPlan> DropsFrom(int index)
        {
            for (; index < oldCount && !kept[index]; index++)
            {
                yield return new EntryPlan(index, null, null);
            }
        }
    }

    private IEnumerable<EntryPlan> Steps(YamlNode node, Fact wanted)
    {
        if (wanted is FactList list)
        {
            Fact[] elements = [.. list.Elements];
            int[] origins = Alignment.Of(Array.ConvertAll(node.Entries, entry => entry.Value.Fact), elements);
            return WithDrops([.. elements.Select((element, i) => new EntryPlan(origins[i], null, element))], node.Entries.Length);
        }

        var map = (FactMap)wanted;
        var own = OwnEntries(node, map);
        var steps = map.Children.Select(pair =>
            new EntryPlan(own.GetValueOrDefault(pair.Key, EntryPlan.New), pair.Key, pair.Value));
        return Array.Exists(node.Entries, entry => entry.IsMerge)
            ? MergeSteps(node, map, [.. steps])
            : WithDrops([.. steps], node.Entries.Length);
    }

    /// <summary>Lazy, because a merge key may name an anchor that an earlier entry of the same map has yet to define.</summary>
    private IEnumerable<EntryPlan> MergeSteps(YamlNode node, FactMap wanted, EntryPlan[] steps)
    {
        var own = steps.Where(step => !step.IsNew).ToDictionary(step => step.Index);
        var unwritten = steps.Where(step => step.IsNew).ToList();
        var merged = new List<FactMap>();
        for (int i = 0; i < node.Entries.Length; i++)
        {
            var entry = node.Entries[i];
            if (!entry.IsMerge)
            {
                yield return own.GetValueOrDefault(i, new EntryPlan(i, null, null));
                continue;
            }

            var still = wanted.Count == 0 ? null : StillMerged(node, entry.Value, wanted);
            yield return new EntryPlan(i, entry.Name, still);
            if (Merges.Inherited(still, wanted.CaseSensitive) is { } inherited)
            {
                merged.Add(inherited);
                continue;
            }

            // What the merge key used to bring takes its place.
            var brought = Merges.Inherited(entry.Value.Fact, wanted.CaseSensitive)!;
            var isInPlace = unwritten.ToLookup(step => node.Fact.Child(step.Key!) is { } had
                ? brought.Child(step.Key!) == had
                : FormerKey(step.Value!) is { } former && brought.Child(former)?.Origin == step.Value!.Origin);
            foreach (var step in isInPlace[true])
            {
                yield return step;
            }

            unwritten = [.. isInPlace[false]];
        }

        foreach (var step in unwritten)
        {
            if (!Gives(merged.FindLast(map => map.Child(step.Key!) is not null), new(step.Key!, step.Value!)))
            {
                yield return step;
            }
        }
    }

    /// <summary>What the value of a merge key means by now, less the maps that no longer fit; null if none does.</summary>
    private Fact? StillMerged(YamlNode node, YamlNode value, FactMap wanted)
    {
        if (value is { Style: not Style.Alias, Fact: FactList })
        {
            Fact[] maps = [.. value.Entries.Select(entry => StillMerged(node, entry.Value, wanted)).OfType<FactMap>()];
            return maps.Length > 0 ? new FactList(maps).WithOrigin(value) : null;
        }

        var fact = value.Style == Style.Alias ? _anchors.GetValueOrDefault(value.Anchor!) : value.Fact;
        return Merges.Inherited(fact, wanted.CaseSensitive) is { } inherited && Covers(node, wanted, inherited) ? fact : null;
    }

    /// <summary>What becomes of one entry.</summary>
    /// <param name="Index">Its place among the old entries, or <see cref="New"/>.</param>
    /// <param name="Key">Its key, in a map.</param>
    /// <param name="Value">Its fact, or null if it is dropped.</param>
    private readonly record struct EntryPlan(int Index, string? Key, Fact? Value)
    {
        public const int New = Alignment.None;

        public bool IsNew => Index == New;
    }
}
