namespace Remember.Core;

/// <summary>Whoever made a store call: where warnings go, and what Ctrl+C signals.</summary>
internal interface ICaller
{
    /// <summary>For background work and clean-up, which nobody listens to and Ctrl+C must not stop.</summary>
    static ICaller Nobody { get; } = Unheard(CancellationToken.None);

    CancellationToken Stopping { get; }

    /// <summary>Where the call was made, if in a script file.</summary>
    ScriptLine? Script => null;

    /// <summary>A caller that nobody listens to, but that can be stopped.</summary>
    static ICaller Unheard(CancellationToken stopping) => new Absent(stopping);

    void Warn(string message);

    /// <summary>Says how far slow work has come. It may be called often: the status is asked for only to be shown.</summary>
    void ShowProgress(Func<string> status)
    {
    }

    /// <summary>Takes away the progress of a wait that is over.</summary>
    void EndProgress()
    {
    }

    /// <summary>Tells a caller who has asked for details, as with -Verbose, what is being done.</summary>
    void Explain(string message)
    {
    }

    private sealed class Absent(CancellationToken stopping) : ICaller
    {
        public CancellationToken Stopping => stopping;

        public void Warn(string message)
        {
        }
    }
}

/// <summary>Where in a script file a call was made.</summary>
internal sealed record ScriptLine(string Path, int Line)
{
    /// <summary>Gives null for a call that was typed at the prompt, and so has no file.</summary>
    public static ScriptLine? Of(string? path, int line) => string.IsNullOrEmpty(path) ? null : new(path, line);

    public override string ToString() => $"{Path}:{Line}";
}
