namespace Remember.Core.Facts;

/// <summary>Gives a fact the form that a brain can keep.</summary>
internal static class Refitting
{
    /// <summary>The fact with each live object replaced by its portable form.</summary>
    public static Fact Portable(Fact fact, Que que) => Refit(fact, que, Traits.LiveObject, caseSensitive: null);

    /// <summary>The fact with every map under one case rule.</summary>
    public static Fact WithCaseRule(Fact fact, Que que, bool caseSensitive) =>
        Refit(fact, que, OtherCaseRule(caseSensitive), caseSensitive);

    public static Traits OtherCaseRule(bool caseSensitive) =>
        caseSensitive ? Traits.CaseInsensitiveMap : Traits.CaseSensitiveMap;

    public static Fact Refit(Fact fact, Que que, Traits unfit, bool? caseSensitive) =>
        fact.Summary.Has(unfit) ? Rebuild(fact, que, unfit, caseSensitive) : fact;

    private static Fact Rebuild(Fact fact, Que que, Traits unfit, bool? caseSensitive)
    {
        if (fact is LiveObject live)
        {
            return Refit(live.ToPortable(que), que, unfit, caseSensitive);
        }

        fact = fact.Select((key, child) =>
            child.Summary.Has(unfit) ? Rebuild(child, que.Append(key), unfit, caseSensitive) : child);
        if (fact is not FactMap map || caseSensitive is not { } rule || map.CaseSensitive == rule)
        {
            return fact;
        }

        var rebuilt = FactMap.Build([.. map.Children], rule, map.TypeName, out string? repeated, map.AnyOrder)
            ?? throw Errors.DuplicateKey(que, repeated!);
        return rebuilt.WithDeadline(map.Deadline).WithOrigin(map.Origin);
    }
}
