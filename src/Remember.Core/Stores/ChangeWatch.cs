namespace Remember.Core.Stores;

/// <summary>Tells whether what is read at a que, after this was made, may since have changed. In doubt it says yes.</summary>
internal sealed class ChangeWatch : IDisposable
{
    private readonly Store _store;
    private readonly MountTable _mounts;
    private readonly Mount _serving;
    private readonly IChangeDetector? _detector;

    public ChangeWatch(Transaction tx, Store store, Que que)
    {
        (_store, _mounts) = (store, store.Mounts);
        _serving = _mounts.Serving(que);
        _detector = tx.IsOpen ? null : _serving.Brain.DetectChanges(tx.Caller);
    }

    /// <summary>Starts at 0, and goes up whenever something may have changed.</summary>
    public long Version { get; private set; }

    /// <param name="que">The que that was given, or one beneath it.</param>
    /// <param name="version">The <see cref="Version"/> just before it was read.</param>
    /// <param name="mayLag">Whether what another process has only just committed may be noticed by a later call.</param>
    public bool MayDiffer(Que que, Fact read, long version = 0, bool mayLag = false)
    {
        if (_store.Mounts != _mounts || _detector is null || ((!mayLag || _detector.IsWorthAsking) && _detector.HasChanged()))
        {
            Version++;
        }

        // A server's clock may be ahead of ours.
        var soon = _store.Brain.Time.GetUtcNow().UtcDateTime.AddMinutes(5);
        return Version != version || read.Summary.NextDeadline <= soon || _mounts.Beneath(que).Length > 0
            || !ReferenceEquals(_mounts.Serving(que), _serving);
    }

    public void Dispose() => _detector?.Dispose();
}
