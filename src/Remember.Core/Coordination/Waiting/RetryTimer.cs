using System.Diagnostics;

namespace Remember.Core.Coordination;

/// <summary>Paces the retries of something that another process holds, until a timeout or Ctrl+C.</summary>
internal struct RetryTimer(ICaller caller, TimeSpan timeout)
{
    private const int LongestPauseMilliseconds = 8;

    private readonly long _started = Stopwatch.GetTimestamp();
    private int _tries;

    /// <summary>Whether there is time for another try.</summary>
    public readonly bool Lasts()
    {
        caller.Stopping.ThrowIfCancellationRequested();
        return Stopwatch.GetElapsedTime(_started) < timeout;
    }

    /// <summary>Pauses before another try, or returns false when the time is up.</summary>
    public bool Pause()
    {
        if (!Lasts())
        {
            return false;
        }

        // Short and uneven, or a waiter would keep missing the gaps that a busy writer leaves.
        Thread.Sleep(Random.Shared.Next(1, Math.Min(++_tries, LongestPauseMilliseconds) + 1));
        return true;
    }
}
