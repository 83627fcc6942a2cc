namespace Remember.Core.Facts;

/// <summary>Tags such as <c>!secret</c>, which a fact takes along from a YAML file but a database or JSON cannot keep.</summary>
internal static class ForeignTags
{
    /// <summary>Warns if a fact has any, and tells whether it did.</summary>
    public static bool WarnOfLoss(ICaller caller, Fact fact, string destination)
    {
        string? tag = First(fact);
        if (tag is not null)
        {
            caller.Warn($"{destination} cannot keep YAML tags such as {tag}. It gets the values without them.");
        }

        return tag is not null;
    }

    private static string? First(Fact fact) => fact.Origin?.ForeignTag ?? (fact.Summary.Has(Traits.ForeignTag)
        ? fact.Unordered.Select(pair => First(pair.Value)).FirstOrDefault(tag => tag is not null)
        : null);
}
