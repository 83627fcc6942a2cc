namespace Remember.Core.History;

/// <summary>Whether one transaction's writes to one brain are recorded, and by which recorder. It ends with the commit.</summary>
internal sealed class Recording(ICaller caller, ChangeId changeId, LeafBrain brain, IWriteSession session)
{
    private Recorder? _recorder;
    private bool _isStopped;

    /// <summary>Gives the recorder for a write that is about to be made, or null if the history is off.</summary>
    public Recorder? BeginWrite()
    {
        if (_recorder is null && !_isStopped && session.History is { } log && log.BeginWrite(session))
        {
            _recorder = new Recorder(new RecordWriter(caller, changeId, session, log), brain, session);
        }

        return _recorder;
    }

    /// <summary>Keeps all the writes out of the history. Call it before the first.</summary>
    public void Stop() => _isStopped = true;

    /// <summary>Lets the session read all that has been recorded so far.</summary>
    public void Flush() => _recorder?.Records.Flush();

    /// <summary>Call it before the session's own savepoint is made, and its result after that has been restored.</summary>
    public Action Savepoint()
    {
        var (recorder, restoreRecords) = (_recorder, _recorder?.Records.Savepoint());
        return () =>
        {
            session.History?.ForgetSettings();
            _recorder = recorder;
            restoreRecords?.Invoke();
        };
    }

    public void End() => _recorder?.Records.End();
}

/// <summary>Names one commit in the histories of all its brains. It is about the time of its first record, in ticks.</summary>
internal sealed class ChangeId
{
    private static readonly object Naming = new();
    private static long s_last;

    private long? _value;

    public long Value => _value ??= Next();

    private static long Next()
    {
        lock (Naming)
        {
            return s_last = Math.Max(s_last + 1, DateTime.UtcNow.Ticks);
        }
    }
}
