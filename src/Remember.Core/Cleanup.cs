namespace Remember.Core;

/// <summary>Runs steps whose failure does no lasting harm, as when a lease that cannot be released runs out instead.</summary>
internal static class Cleanup
{
    /// <summary>Runs a step also after Ctrl+C, but then only for a while, since a server may be silent.</summary>
    public static void Run(ICaller caller, Action<ICaller> step, double secondsAfterStop = 1)
    {
        using var limit = new CancellationTokenSource();
        using var registration = caller.Stopping.Register(() => limit.CancelAfter(TimeSpan.FromSeconds(secondsAfterStop)));
        Quietly(() => step(ICaller.Unheard(limit.Token)));
    }

    public static void Quietly(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (error is MemoryException or OperationCanceledException)
        {
            // There is nobody to tell, or another failure is the one to report.
        }
    }
}

/// <summary>Gives up what a method has opened, unless the method gets as far as handing it on.</summary>
internal sealed class Tentative(Action? giveUp) : IDisposable
{
    public T Keep<T>(T result)
    {
        giveUp = null;
        return result;
    }

    public void Dispose() => giveUp?.Invoke();
}
