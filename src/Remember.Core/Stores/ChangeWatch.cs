namespace Remember.Core.Stores;

/// <summary>Tells whether what is read at a que, after this was made, may since have changed. In doubt it says yes.</summary>
internal sealed class ChangeWatch : IDisposable
{
    private readonly Store _store;
    private readonly MountTable _mounts;
    private readonly Mount _serving;
    private readonly IChangeDetector? _detector;
    private bool _changed;

    public ChangeWatch(Transaction tx, Store store, Que que)
    {
        (_store, _mounts) = (store, store.Mounts);
        _serving = _mounts.Serving(que);
        _detector = tx.IsOpen ? null : _serving.Brain.DetectChanges(tx.Caller);
    }

    /// <param name="que">The que that was given, or one beneath it.</param>
    public bool MayDiffer(Que que, Fact read)
    {
        _changed = _changed || _store.Mounts != _mounts || _detector?.HasChanged() != false;

        // A server's clock may be ahead of ours.
        var soon = _store.Brain.Time.GetUtcNow().UtcDateTime.AddMinutes(5);
        return _changed || read.Summary.NextDeadline <= soon || _mounts.Beneath(que).Length > 0
            || !ReferenceEquals(_mounts.Serving(que), _serving);
    }

    public void Dispose() => _detector?.Dispose();
}
