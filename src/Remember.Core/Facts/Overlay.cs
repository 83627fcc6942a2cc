namespace Remember.Core.Facts;

/// <summary>Lays one fact over another. Maps merge key by key, and anything else hides what is beneath it.</summary>
internal static class Overlay
{
    /// <summary>The keys of the lower map come first, and keep their spelling.</summary>
    public static Fact? Of(Fact? upper, Fact? lower)
    {
        if (upper is not FactMap top || lower is not FactMap { Count: > 0 } bottom)
        {
            // A misfit was meant as a map, so the upper one alone would be only a part.
            return upper is FactMap && lower is Misfit ? lower : upper ?? lower;
        }

        var shared = bottom.Select((key, child) => Of(top.Child(key), child)).Children;
        var own = top.Children.Where(pair => bottom.Child(pair.Key) is null);
        return top.Holding([.. shared, .. own]);
    }

    /// <summary>Whether laying one over the other would change anything that the lower one has.</summary>
    public static bool Hides(Fact? upper, Fact lower) => upper is FactMap && lower is FactMap
        ? lower.Children.Any(pair => Hides(upper.Child(pair.Key), pair.Value))
        : upper?.SameAs(lower) == false;
}
