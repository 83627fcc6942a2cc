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
}
