namespace Remember.Core.Facts;

/// <summary>
/// Recognises a protected fact. In a store it is one piece of text, so every brain, export and earlier release keeps it as
/// it is, and nothing can merge into it. docs/storage-format.md describes that text.
/// </summary>
internal static class Envelope
{
    public const string Start = "RememberProtected:v";

    public static bool Is(Fact? fact) => fact is Scalar { Value: string text } && Is(text);

    public static bool Is(string text) => text.StartsWith(Start, StringComparison.Ordinal);

    /// <summary>Where a protected fact is replaced by a clear one. Lists are left out, since elements move.</summary>
    public static Que? Exposed(Que que, Fact? old, Fact? fact) => (old, fact) switch
    {
        _ when fact is null || old?.Summary.Has(Traits.Envelope) != true => null,
        (Scalar, _) => Is(fact) ? null : que,
        (FactMap, FactMap) => old.Unordered
            .Select(pair => Exposed(que.Append(pair.Key), pair.Value, fact.Child(pair.Key)))
            .FirstOrDefault(found => found is not null),
        _ => null,
    };
}
