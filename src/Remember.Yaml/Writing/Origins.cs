using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Finds out where in a file each part of a new fact came from, so that it keeps the markup that it had there.</summary>
internal static class Origins
{
    /// <summary>The fact, in which each part that has no origin gets that of the part which it replaces.</summary>
    /// <param name="replaced">What it takes the place of, if anything.</param>
    public static Fact Carry(Fact fact, Fact? replaced)
    {
        // JSON has no markup, so what was read from it is no reason to drop a tag.
        bool cameFromElsewhere = fact.Origin is YamlNode { Markup: not null } && fact.Origin != replaced?.Origin;
        var earlier = cameFromElsewhere ? ((YamlNode)fact.Origin!).Fact : replaced;
        if (fact == earlier)
        {
            return fact;
        }

        var counterpart = Counterparts(earlier, fact);
        return fact.Select((key, child) => Carry(child, counterpart(key))).WithOrigin(earlier?.Origin ?? fact.Origin);
    }

    /// <summary>For each key of a map or list, the child of an earlier one that it stands for.</summary>
    public static Func<string, Fact?> Counterparts(Fact? earlier, Fact fact)
    {
        if (earlier is not FactList before || fact is not FactList after)
        {
            return earlier is FactMap && fact is FactMap ? earlier.Child : static _ => null;
        }

        Fact[] elements = [.. before.Elements];
        int[] places = Alignment.Of(elements, [.. after.Elements]);
        return index => elements.ElementAtOrDefault(places[int.Parse(index, provider: null)]);
    }
}
