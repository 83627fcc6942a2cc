namespace Remember.Core.Facts;

/// <summary>One key of a pattern. The function decides; the rest only lets a database leave out what cannot match.</summary>
/// <param name="Matches">The rule. Any thread may call it.</param>
/// <param name="Outline">Each key of printable ASCII that matches fits this, in any case. Only * and ? are special in it.</param>
/// <param name="Only">If given, each key that matches is this one, apart from case.</param>
internal sealed record KeyTest(Func<string, bool> Matches, string Outline, string? Only = null)
{
    /// <summary>Stands for any number of keys, or none.</summary>
    public static KeyTest AnyLevels { get; } = new(_ => true, "*");
}

/// <summary>A test of one child of the fact found. The function decides, as in <see cref="KeyTest"/>.</summary>
/// <param name="Passes">The rule. Only the thread that made the search may call it.</param>
/// <param name="Texts">
/// If given, a string of printable ASCII, a Boolean, an Int32 or an Int64 passes only if its text, in lower case, is here.
/// </param>
internal sealed record ChildTest(string Key, Func<Fact, bool> Passes, string[]? Texts);

/// <summary>Which children of a map or list can matter to a search. All others may be left unread.</summary>
/// <param name="Key">They pass this.</param>
/// <param name="ScalarKey">The scalars among them pass this too. If it is null, no scalar matters.</param>
/// <param name="Tests">They pass these.</param>
internal sealed record ChildFilter(KeyTest Key, KeyTest? ScalarKey, IReadOnlyList<ChildTest> Tests);
