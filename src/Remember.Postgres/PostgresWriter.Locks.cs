using System.Diagnostics;
using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

// How a writer holds others off: an advisory lock of its own on each que that it claims, and a shared one on all above.
internal sealed partial class PostgresWriter
{
    /// <summary>The wait for a first lock starts again this often, before the server would look for a deadlock.</summary>
    private static readonly TimeSpan LongestSlice = TimeSpan.FromMilliseconds(250);

    /// <summary>A parent that expires this soon is locked too, since it may expire in the middle of the call.</summary>
    private static readonly TimeSpan Foresight = TimeSpan.FromSeconds(1);

    private HeldLocks _held = HeldLocks.None;
    private bool _locksReads = scope != WriteScope.OneQue;
    private DateTime _now;

    public override DateTime Now => _now;

    private TimeSpan Slice => timeout < LongestSlice ? timeout : LongestSlice;

    /// <summary>Waits until no other writer of any ques in any order is at work, which is why two cannot deadlock.</summary>
    public void TakeTurn() => Begin(() => TakeLocks([_brain.Keys.Transaction], Slice, fetch: null));

    public override void Lock(Que que)
    {
        if (_link.IsPinned)
        {
            LockAnother(que);
        }
        else
        {
            LockFirst(que);
        }

        ReadClock();
    }

    /// <summary>For a transaction inside an update. It holds locks, so it cannot wait for its turn, and may deadlock.</summary>
    public override void LockReads() => _locksReads = true;

    public override void BeginReadStep(Que que)
    {
        // Above a provisional map, only a lock keeps another writer's map of the same name from showing beside it.
        if (_locksReads || _provisional.Count > 0 || !_link.IsPinned || _held.Covers(KeysOf(que)))
        {
            Lock(que);
            return;
        }

        ForgetTrail();
        ReadClock();
    }

    /// <summary>A history is read in the order of its ids until a time is reached, so ids must keep up with the clock.</summary>
    public override void ReadClock()
    {
        _table.RenewIds(olderThan: Brief);
        _now = _table.Clock;
    }

    private long[] KeysOf(Que que) => _brain.Keys.Along(que, _table.CaseSensitive);

    /// <summary>All that a write at a que may replace up to a time: the que, a record, or a parent that is in the way.</summary>
    private Que Extent(Que que, DateTime until)
    {
        var trail = Trail(que);
        int expired = trail.FindIndex(0, Math.Min(trail.Count, que.Count), row => Expiry.HasPassed(row.Deadline, until));
        if (expired >= 0)
        {
            return que.Take(expired);
        }

        bool isBlocked = trail.Count <= que.Count && trail[^1].Kind != Row.MapKind;
        return isBlocked ? que.Take(trail.Count - 1) : que;
    }

    private bool IsElement(Que que) => !que.IsRoot && Trail(que).ElementAtOrDefault(que.Count - 1)?.Kind == Row.ListKind;

    /// <summary>If the que proves too narrow, it lets go and starts again. Two that both held on would deadlock.</summary>
    private void LockFirst(Que que)
    {
        var extent = que;
        while (true)
        {
            Begin(() => TryHold(extent, que, Slice));

            // Removing an element changes its list, and nothing tells yet whether that is what the claim is for.
            extent = Extent(que, _now + Foresight);
            extent = extent.Count == que.Count && IsElement(que) ? que.Parent : extent;
            if (_held.Covers(KeysOf(extent)))
            {
                return;
            }

            _link.RollBackSoon();
            _held = HeldLocks.None;
        }
    }

    /// <summary>
    /// A later lock of the transaction. If the que proves to be inside a record, it goes back to a savepoint to let go, and locks
    /// the record. While a writer holds anything beneath a map, nobody can make that map a record.
    /// </summary>
    private void LockAnother(Que que)
    {
        for (var extent = que; !_held.Covers(KeysOf(extent));)
        {
            var before = _held;
            _table.Execute("SAVEPOINT claim");
            Hold(extent);
            extent = Trail(extent) is [.., { IsRecord: true }] trail ? extent.Take(trail.Count - 1) : extent;
            if (!_held.Covers(KeysOf(extent)))
            {
                _table.Execute("ROLLBACK TO claim");
                _held = before;
            }

            _table.Execute("RELEASE claim");
        }
    }

    private void Begin(Func<bool> tryLock)
    {
        long started = Stopwatch.GetTimestamp();
        while (true)
        {
            _link.Tell("BEGIN");
            if (tryLock())
            {
                _link.IsPinned = true;
                return;
            }

            if (Stopwatch.GetElapsedTime(started) >= timeout)
            {
                throw Errors.StoreBusy(_brain.Location, timeout);
            }

            _link.Dispose();
        }
    }

    private void Hold(Que que)
    {
        if (!TryHold(que, que, timeout))
        {
            throw Errors.StoreBusy(_brain.Location, timeout);
        }
    }

    /// <summary>Locks a que and then, in the same round trip, fetches the trail of another at or beneath it.</summary>
    private bool TryHold(Que que, Que fetch, TimeSpan wait)
    {
        long[] keys = KeysOf(que);
        if (_held.Covers(keys))
        {
            return true;
        }

        keys = _held.Escalate(keys);
        if (!TakeLocks(keys, wait, fetch))
        {
            return false;
        }

        _held = _held.With(keys);
        return true;
    }

    private bool TakeLocks(long[] keys, TimeSpan wait, Que? fetch)
    {
        _table.QueueRows();
        long milliseconds = Math.Max((long)Durations.Waitable(wait).TotalMilliseconds, 1);
        var ids = _link.Ask(
            "SELECT claim($1, $2, $3)", static row => row.GetFieldValue<long?>(0), keys[..^1], keys[^1], milliseconds);
        if (!_link.IsPinned)
        {
            // Only now, since whoever had the lock may have changed them.
            _history.AskForSettings();
        }

        Settle(final: false);
        ForgetTrail();
        if (fetch is null)
        {
            _table.Flush();
        }
        else
        {
            Trail(fetch);
            _now = _table.Clock;
        }

        if (ids[0] is not { } block)
        {
            return false;
        }

        _table.UseIds(block);
        return true;
    }
}
