namespace RememberModule.Provider;

// -Filter and -Exclude. PowerShell applies them to the names that a wildcard matches, and leaves the rest to us.
public abstract partial class RememberProvider
{
    private WildcardPattern? FilterPattern =>
        string.IsNullOrEmpty(Filter)
            ? null
            : WildcardPattern.Get(Filter, WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant);

    private bool PathHasWildcard =>
        CallingCommand.Of(this)?.MyInvocation.BoundParameters.GetValueOrDefault("Path") is string[] paths
        && Array.Exists(paths, WildcardPattern.ContainsWildcardCharacters);

    /// <summary>For work that changes an item as a whole, and so cannot spare some of its keys.</summary>
    private void AtWhole(string path, Action<Location> work) => At(path, location => work(Whole(location)));

    private Location Whole(Location location) =>
        FiltersInside(location) || (Exclude is { Count: > 0 } && !PathHasWildcard && HoldsExcluded(location))
            ? throw DriveErrors.FilterNeedsWildcard(location.Que)
            : location;

    private bool PassesFilter(Location location) => location.Que.IsRoot ? FilterPattern is null : PassesFilter(location.Que.Last);

    private bool IsExcluded(string key) => Exclude is { Count: > 0 }
        && Exclude.Any(pattern => WildcardPattern.Get(pattern, WildcardOptions.IgnoreCase).IsMatch(KeyNames.Escape(key)));

    private bool PassesFilter(string key) => FilterPattern?.IsMatch(KeyNames.Escape(key)) != false;

    private bool HoldsExcluded(Location location) => Exclude is { Count: > 0 } && location.List().Any(child =>
        IsExcluded(child.Key) || (child.Node.Kind != FactKind.Scalar && HoldsExcluded(location.Child(child.Key))));

    /// <summary>Unless a wildcard has chosen the item by its name, -Filter is about the keys in it.</summary>
    private bool FiltersInside(Location location) =>
        FilterPattern is not null && location.Peek()?.Kind == FactKind.Map && !(PathHasWildcard && PassesFilter(location));

    /// <summary>The item itself, or the keys in and beneath it that pass -Filter.</summary>
    private IEnumerable<Location> Filtered(Location location, bool inside) => !inside
        ? PassesFilter(location) ? [location] : []
        : location.List().SelectMany(child =>
            Filtered(location.Child(child.Key), child.Node.Kind == FactKind.Map && !PassesFilter(child.Key)));

    /// <summary>What -Exclude leaves of a fact and, if it applies inside, -Filter. What passes that is taken whole.</summary>
    private Fact Chosen(Fact fact, bool inside) => !inside && Exclude is not { Count: > 0 } ? fact : fact.Select((key, child) =>
        fact is FactMap && IsExcluded(key) ? null
        : !inside || PassesFilter(key) ? Chosen(child, inside: false)
        : child is FactMap ? Chosen(child, inside: true)
        : null);
}
