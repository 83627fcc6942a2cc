namespace Remember.Core;

/// <summary>Where in a script file a call was made.</summary>
internal sealed record ScriptLine(string Path, int Line)
{
    /// <summary>Gives null for a call that was typed at the prompt, and so has no file.</summary>
    public static ScriptLine? Of(string? path, int line) => string.IsNullOrEmpty(path) ? null : new(path, line);

    public override string ToString() => $"{Path}:{Line}";
}
