namespace Remember.Core.Facts;

/// <summary>
/// One step of a walk through a tree that may be too large to hold. A walk starts with the top, at depth 0, and gives each
/// map or list either whole, or empty and followed by its children.
/// </summary>
/// <param name="Depth">How many keys lie between the top and this fact.</param>
/// <param name="Key">A map's key or a list's index. The top has none.</param>
/// <param name="Opens">Whether the fact is an empty map or list whose children follow.</param>
internal readonly record struct Visit(int Depth, string Key, Fact Fact, bool Opens = false)
{
    /// <summary>In the walk of a search, whether this fact is a match, if the brain has already found out.</summary>
    public bool? Matches { get; init; }

    /// <summary>The shortest walk through a fact that is in memory, or none for a missing one.</summary>
    public static IEnumerable<Visit> Whole(Fact? fact) => fact is null ? [] : [new Visit(0, "", fact)];

    /// <summary>This step, with each map and list that lies less deep than <paramref name="depth"/> opened.</summary>
    public IEnumerable<Visit> OpenedTo(int depth)
    {
        if (Opens || Depth >= depth || Fact is Scalar)
        {
            return [this];
        }

        int next = Depth + 1;
        return Fact.Children
            .SelectMany(pair => new Visit(next, pair.Key, pair.Value).OpenedTo(depth))
            .Prepend(this with { Fact = Fact.Holding([]), Opens = true });
    }
}
