namespace RememberModule.Commands;

/// <summary>Completes the next key of a pattern. After a wildcard it offers the keys of the first few matches.</summary>
internal sealed class PatternCompleter : QueCompleter
{
    private const int Samples = 20;

    protected override string Parameter => "Pattern";

    protected override string Spell(string key) => Wildcards.Escape(key);

    protected override IEnumerable<Child> ChildrenAt(Location location) => location.Que
        .Aggregate((IEnumerable<Location>)[location with { Que = Que.Root }], (found, key) => Sample(found, key).Take(Samples))
        .SelectMany(match => match.List())
        .DistinctBy(child => child.Key);

    private static IEnumerable<Location> Sample(IEnumerable<Location> parents, string key)
    {
        var test = Wildcards.Of(key);
        return parents.SelectMany(parent => test.Only is { } plain
            ? [parent.Child(plain)]
            : parent.List(key is "*" or "**" ? Samples : int.MaxValue)
                .Where(child => test.Matches(child.Key))
                .Select(child => parent.Child(child.Key)));
    }
}
