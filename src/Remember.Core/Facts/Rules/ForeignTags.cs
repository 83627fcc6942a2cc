namespace Remember.Core.Facts;

/// <summary>Tags such as <c>!secret</c>, which a fact takes along from a YAML file but a database or JSON cannot keep.</summary>
internal static class ForeignTags
{
    /// <summary>For a copy, whose original keeps its tags.</summary>
    public static void WarnOfLoss(ICaller caller, Fact fact, string destination)
    {
        if (First(fact) is { } tag)
        {
            caller.Warn($"{destination} cannot keep YAML tags such as {tag}. It gets the values without them.");
        }
    }

    /// <summary>For an export or a move.</summary>
    public static void RefuseLoss(Fact fact, string destination)
    {
        if (First(fact) is { } tag)
        {
            throw new MemoryException(
                ErrorId.InvalidDestination,
                $"{destination} cannot keep YAML tags such as {tag}. Nothing was changed. Use YAML, or add -Force to drop them.");
        }
    }

    private static string? First(Fact fact) => fact.Origin?.ForeignTag ?? (fact.Summary.Has(Traits.ForeignTag)
        ? fact.Unordered.Select(pair => First(pair.Value)).FirstOrDefault(tag => tag is not null)
        : null);
}
