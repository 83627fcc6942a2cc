namespace Remember.Core.History;

/// <summary>
/// The change that one transaction is making to one brain. It gathers the edits into records, and holds the latest record back,
/// since the next write may add to it.
/// </summary>
internal sealed class PendingChange(ICaller caller, ChangeId changeId, LeafBrain brain, IWriteSession session)
{
    public const int MostEdits = 1000;

    private const long MostWeight = 1 << 20;

    /// <summary>How much of what a write leaves is copied, some 300 nodes, besides single short values.</summary>
    private const long MostCopied = 32 * 1024;
    private const long ShortValue = 256;

    /// <summary>The records of a change that is over this soon keep their times, which saves writing them twice.</summary>
    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(10);

    private Recorder? _recorder;
    private bool _isStopped;
    private DateTime _begun;
    private long? _start;
    private long _size;
    private long _weightWritten;
    private HistoryRecord? _latest;

    /// <summary>The <see cref="HistoryRecord.LocalChangeId"/> of the change.</summary>
    public long Start => _start ??= Log.Storage.NewId();

    /// <summary>What the writes revert, while they are those of an undo.</summary>
    public Reversal? Reversal { get; set; }

    /// <summary>Whether a value that is replaced is one edit, not one for each field that differs.</summary>
    public bool KeepsWhole { get; set; }

    private ChangeLog Log => session.History!;

    /// <summary>Gives the recorder for a write that is about to be made, or null if the history is off.</summary>
    public Recorder? BeginWrite()
    {
        if (_recorder is null && !_isStopped && session.History?.BeginWrite(session) == true)
        {
            (_recorder, _begun) = (new Recorder(this, brain, session), session.Now);
        }

        return _recorder;
    }

    /// <summary>Keeps all the writes out of the history. Call it before the first.</summary>
    public void Stop() => _isStopped = true;

    /// <summary>Records the edits of one write. It copies only a little of what they leave, since the store has that.</summary>
    public void Write(IEnumerable<Edit> edits)
    {
        var (room, weight) = (MostCopied, 0L);
        List<Edit>? gathered = null;
        foreach (var whole in edits)
        {
            long left = whole.After?.Weight() ?? 0;
            _weightWritten += left;
            bool fits = (room -= left) >= 0 || left <= ShortValue;
            var edit = fits ? whole : whole with { After = null, AfterChecksum = Checksum.Of(whole.After) };
            if (gathered is null || gathered.Count == MostEdits || weight > MostWeight)
            {
                Flush();
                (gathered, weight) = ([], 0);
                var author = Author.ThisProcess with { Script = caller.Script };
                var (start, id) = (Start, Log.Storage.NewId());
                _latest = new HistoryRecord(id, start, changeId.Value, session.Now, author, gathered) { Reversal = Reversal };
            }

            gathered.Add(edit);
            weight += edit.Weight();
        }
    }

    /// <summary>Makes additions part of the large value that was just set above them, as when an import goes on.</summary>
    public bool TryExtend(Que parent, IEnumerable<Edit> additions, StringComparer keys)
    {
        if (_latest is not { Reversal: null, Run: null, Edits: [{ Kind: EditKind.Set, AfterChecksum: { } checksum } set] }
            || !parent.StartsWith(set.Que, keys))
        {
            return false;
        }

        checksum = additions.Aggregate(checksum, (sum, edit) => sum + Checksum.At(edit.Que.Skip(set.Que.Count), edit.After!));
        _latest = _latest with { Edits = [set with { AfterChecksum = checksum }] };
        return true;
    }

    /// <summary>Records a run of the step at a que, with the write that stores its result.</summary>
    public void WriteRun(Que que, Run run, Action write)
    {
        if (BeginWrite() is null)
        {
            write();
            return;
        }

        Flush();
        KeepsWhole = true;
        write();
        KeepsWhole = false;
        if (_latest?.Edits is not [{ Kind: EditKind.Set } set] || set.Que.Count != que.Count)
        {
            Write([new Edit(EditKind.Noted, que)]);
        }

        _latest = _latest! with { Run = run };
    }

    /// <summary>Puts all that has been recorded in the history, where the session can read it.</summary>
    public void Flush()
    {
        if (_latest is not null)
        {
            _size += Log.Storage.Add(_latest);
            _latest = null;
        }
    }

    /// <summary>Completes the change, just before the commit. Its time is now, since nobody else could see it before.</summary>
    public void End()
    {
        Flush();
        if (_start is { } start)
        {
            session.ReadClock();
            if (session.Now - _begun > Brief)
            {
                Log.Storage.Postdate(start, session.Now);
            }

            Log.EndChange(start, _size, _weightWritten, session.Now);
        }
    }

    /// <summary>Call it before the session's own savepoint is made, and its result after that has been restored.</summary>
    public Action Savepoint()
    {
        Flush();
        var saved = (_recorder, _start, _size);
        return () =>
        {
            session.History?.ForgetSettings();
            ((_recorder, _start, _size), _latest) = (saved, null);
        };
    }
}
