namespace Remember.Core;

/// <summary>Whoever made the store call now running on this thread: where warnings go, and what Ctrl+C signals.</summary>
internal interface ICaller
{
    CancellationToken Stopping { get; }

    void Warn(string message);
}

/// <summary>The caller on this thread. It is ambient because only the ends of a call need it, not the layers between.</summary>
internal static class Caller
{
    [ThreadStatic]
    private static ICaller? t_current;

    public static CancellationToken Stopping => t_current?.Stopping ?? CancellationToken.None;

    public static void Warn(string message) => t_current?.Warn(message);

    public static Scope Enter(ICaller caller)
    {
        var scope = new Scope(t_current);
        t_current = caller;
        return scope;
    }

    /// <summary>Runs a clean-up that must finish although Ctrl+C has been pressed.</summary>
    public static T Unstoppable<T>(Func<T> step)
    {
        using var scope = new Scope(t_current);
        t_current = null;
        return step();
    }

    public readonly struct Scope(ICaller? outer) : IDisposable
    {
        public void Dispose() => t_current = outer;
    }
}
