namespace Remember.Core;

/// <summary>Whoever made a store call: where warnings go, and what Ctrl+C signals.</summary>
internal interface ICaller
{
    /// <summary>For background work and clean-up, which nobody listens to and Ctrl+C must not stop.</summary>
    static ICaller Nobody { get; } = new Absent();

    CancellationToken Stopping { get; }

    /// <summary>Where the call was made, if in a script file.</summary>
    ScriptLine? Script => null;

    void Warn(string message);

    /// <summary>Says how far slow work has come. It may be called often: the status is asked for only to be shown.</summary>
    void ShowProgress(Func<string> status)
    {
    }

    /// <summary>Tells a caller who has asked for details, as with -Verbose, what is being done.</summary>
    void Explain(string message)
    {
    }

    private sealed class Absent : ICaller
    {
        public CancellationToken Stopping => CancellationToken.None;

        public void Warn(string message)
        {
        }
    }
}
