namespace Remember.Yaml.Writing;

/// <summary>Blanks and comments from between brackets.</summary>
/// <param name="Text">As they are written.</param>
/// <param name="HasComment">Whether there is more than blanks.</param>
/// <param name="IsOpen">Whether it ends in a comment that would take in whatever came next on its line.</param>
internal readonly record struct Trivia(string Text, bool HasComment = false, bool IsOpen = false)
{
    public static Trivia None => new("");

    public bool StartsWithBreak => Text is ['\r' or '\n', ..];

    public bool IsInLine => !IsOpen && !Text.AsSpan().ContainsAny('\r', '\n');
}
