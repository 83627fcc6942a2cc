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

    /// <summary>The name of the key comes before the last colon.</summary>
    public static bool HaveOneKey(Fact? one, Fact? other) =>
        (one, other) is (Scalar { Value: string a }, Scalar { Value: string b })
        && a.AsSpan(0, a.LastIndexOf(':')).SequenceEqual(b.AsSpan(0, b.LastIndexOf(':')));

    /// <summary>A warning, if a protected fact is replaced by a clear one, or one of another key. Lists are left out.</summary>
    public static string? Weakened(Que que, Fact? old, Fact? fact) => (old, fact) switch
    {
        _ when fact is null || old?.Summary.Has(Traits.Envelope) != true => null,
        (Scalar, _) when !Is(fact) =>
            $"{que} was protected, but its new value is not encrypted. To encrypt it, use Set-Memory -Protect.",
        (Scalar, _) when !HaveOneKey(old, fact) =>
            $"{que} was protected with another key, and those who have that key cannot read its new value. Check REMEMBER_KEY.",
        (FactMap, FactMap) => old.Unordered
            .Select(pair => Weakened(que.Append(pair.Key), pair.Value, fact.Child(pair.Key)))
            .FirstOrDefault(found => found is not null),
        _ => null,
    };
}
