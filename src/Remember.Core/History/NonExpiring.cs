namespace Remember.Core.History;

/// <summary>The history never keeps a value that expires. It sees each fact without those parts.</summary>
internal static class NonExpiring
{
    public static Fact? Of(Fact? fact) => fact is null ? null : Expiry.Visible(fact, Fact.Never.AddTicks(-1));

    /// <summary>The root of a brain is never missing.</summary>
    public static Fact? At(Que que, Fact? fact, bool caseSensitive) =>
        Of(fact) ?? (que.IsRoot ? FactMap.Empty(caseSensitive) : null);

    /// <summary>How many values in a fact expire, without counting what is beneath those.</summary>
    public static int CountExpiring(Fact? fact) => fact is null || !fact.HasExpiring ? 0
        : fact.Deadline != Fact.Never ? 1
        : fact.Unordered.Sum(pair => CountExpiring(pair.Value));

    /// <summary>The values that expire and their ques, as far as only maps lead to them.</summary>
    public static IEnumerable<(Que Que, Fact Fact)> ExpiringIn(Fact fact, Que que) => fact.Deadline != Fact.Never ? [(que, fact)]
        : fact is FactMap { HasExpiring: true } ? fact.Children.SelectMany(pair => ExpiringIn(pair.Value, que.Append(pair.Key)))
        : [];

    /// <summary>A fact from the history, with the keys that expire which the maps have now.</summary>
    public static Fact WithExpiringOf(Fact restored, Fact? current)
    {
        if (restored is not FactMap || current is not FactMap || !current.HasExpiring || current.Deadline != Fact.Never)
        {
            return restored;
        }

        return current.Children.Aggregate(restored, (map, pair) => map.Child(pair.Key) switch
        {
            { } own => map.With(pair.Key, WithExpiringOf(own, pair.Value)),
            null => pair.Value.Deadline == Fact.Never ? map : map.With(pair.Key, pair.Value),
        });
    }
}
