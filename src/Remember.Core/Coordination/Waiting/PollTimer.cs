namespace Remember.Core.Coordination;

/// <summary>Paces a long wait: it looks often at first and then less, and wakes at once for Ctrl+C or a signal.</summary>
/// <param name="timeout">Null to wait for as long as it takes.</param>
internal sealed class PollTimer(ICaller caller, TimeProvider time, TimeSpan? timeout) : IDisposable
{
    private readonly long _started = time.GetTimestamp();
    private readonly ManualResetEventSlim _signal = new();
    private TimeSpan _pause = TimeSpan.FromMilliseconds(1);

    public TimeSpan LongestPause { get; set; } = TimeSpan.FromMilliseconds(50);

    public bool HasTimeLeft => Left > TimeSpan.Zero;

    private TimeSpan Left => (timeout - time.GetElapsedTime(_started)) ?? TimeSpan.MaxValue;

    /// <summary>Ends the present or the next pause. Any thread may call it, also after the wait is over.</summary>
    public void Signal() => _signal.Set();

    /// <summary>Pauses before another look, or returns false when the time is up.</summary>
    public bool Pause()
    {
        var left = Left;
        if (left <= TimeSpan.Zero)
        {
            return false;
        }

        _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
        _signal.Wait(left < _pause ? left : _pause, caller.Stopping);
        _signal.Reset();
        return true;
    }

    public void Dispose() => _signal.Dispose();
}
