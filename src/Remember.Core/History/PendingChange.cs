using System.Collections.Immutable;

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

    /// <summary>A change of one record that is over this soon keeps that record's time, which saves writing it twice.</summary>
    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(10);

    private Recorder? _recorder;
    private bool _isStopped;
    private DateTime _begun;
    private long? _start;
    private int _records;
    private long _size;
    private long _weightWritten;
    private HistoryRecord? _latest;

    /// <summary>The top-level keys in which it has protected a value that was clear.</summary>
    private ImmutableList<Que> _newlyProtected = [];

    /// <summary>The <see cref="HistoryRecord.LocalChangeId"/> of the change.</summary>
    public long Start => _start ??= Log.Storage.NewId();

    /// <summary>What the writes revert, while they are those of an undo.</summary>
    public Reversal? Reversal { get; set; }

    /// <summary>Whether a value that is replaced is one edit, not one for each field that differs.</summary>
    public bool KeepsWhole { get; set; }

    /// <summary>Whether it has protected a value whose clear bytes may still be in the brain's files.</summary>
    public bool LeavesClearBytes => !_newlyProtected.IsEmpty;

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

    /// <summary>Call it before a fact is put at a que, so that the clear versions of what it protects are dropped.</summary>
    /// <param name="old">What is there now, if that is known.</param>
    public void NoteProtected(Que que, Fact fact, Fact? old = null)
    {
        if (Envelope.IsIn(fact) && session.History is { } log)
        {
            var clear = new ClearVersions(session, brain.CaseSensitive, que, fact, old);
            clear.Search(log, _latest);
            _newlyProtected = _newlyProtected.AddRange(clear.Keys);
        }
    }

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
            var edit = fits ? whole : whole.WithChecksum();
            if (gathered is null || gathered.Count == MostEdits || weight > MostWeight)
            {
                SaveLatest();
                (gathered, weight) = ([], 0);
                _records++;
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

        SaveLatest();
        KeepsWhole = true;
        write();
        KeepsWhole = false;
        if (_latest?.Edits is not [{ Kind: EditKind.Set } set] || set.Que.Count != que.Count)
        {
            Write([new Edit(EditKind.Noted, que)]);
        }

        _latest = _latest! with { Run = run };
    }

    /// <summary>Brings the history up to date with the change so far, so that the session can read it.</summary>
    public void Flush()
    {
        SaveLatest();
        foreach (var key in _newlyProtected.DistinctBy(key => key.Folded(brain.CaseSensitive)))
        {
            Log.DropKey(key, KeyRule.Comparer(brain.CaseSensitive), session.Now);
        }
    }

    /// <summary>Completes the change, just before the commit. Its time is now, since nobody else could see it before.</summary>
    public void End()
    {
        if (_start is null && !LeavesClearBytes)
        {
            return;
        }

        SaveLatest();
        session.ReadClock();
        if (_start is not null && (_records > 1 || session.Now - _begun > Brief))
        {
            Log.Storage.Postdate(Start, session.Now);
        }

        Flush();
        if (_start is not null)
        {
            Log.EndChange(Start, _size, _weightWritten, session.Now);
        }
    }

    /// <summary>Call it before the session's own savepoint is made, and its result after that has been restored.</summary>
    public Action Savepoint()
    {
        SaveLatest();
        var saved = (_recorder, _start, _size, _newlyProtected);
        return () =>
        {
            session.History?.ForgetSettings();
            ((_recorder, _start, _size, _newlyProtected), _latest) = (saved, null);
        };
    }

    /// <summary>Ends the latest record, so that no later write adds to it.</summary>
    public void SaveLatest()
    {
        if (_latest is not null)
        {
            _size += Log.Storage.Add(_latest);
            _latest = null;
        }
    }
}
