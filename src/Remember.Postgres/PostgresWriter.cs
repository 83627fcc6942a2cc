using System.Diagnostics;
using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>
/// A transaction that locks only the ques it claims. It starts with its first claim, and until that is granted it has
/// done nothing, so it can let go and start again. Its changes are queued, and travel with the next read or the commit.
/// </summary>
internal sealed partial class PostgresWriter(PostgresNodeTable table, PostgresBrain brain, WriteScope scope, TimeSpan timeout)
    : SqlWriter(table, brain, brain.RecordLimit)
{
    /// <summary>A session older than this has probably run a user's block, during which the connection may have gone.</summary>
    private static readonly TimeSpan Brief = TimeSpan.FromMilliseconds(50);

    private readonly PostgresNodeTable _table = table;
    private readonly PostgresBrain _brain = brain;
    private readonly PostgresLink _link = table.Link;
    private readonly PostgresHistory _history = new(table, brain);
    private readonly List<long> _provisional = [];
    private readonly long _started = Stopwatch.GetTimestamp();
    private int _savepoints;
    private bool _committed;

    public override CommitOrder CommitOrder => CommitOrder.Server;

    protected override SqlHistory HistoryTable => _history;

    /// <summary>Deletes what has expired at a que, unless a writer is there. Tells whether it did.</summary>
    public bool TrySweep(Que que)
    {
        if (!_link.IsPinned)
        {
            // A sweep that a crash undoes is simply done again.
            _link.Tell("BEGIN");
            _link.Tell("SET LOCAL synchronous_commit = off");
            _link.Send();
            _link.IsPinned = true;
        }

        if (!TryHold(que, que, TimeSpan.Zero) || Trail(que).ElementAtOrDefault(que.Count) is not { } row || !HasExpired(row))
        {
            return false;
        }

        _table.Delete(row);
        return true;
    }

    public override void Put(Que que, Fact fact, Fact? old = null)
    {
        Hold(Extent(que, Now));
        base.Put(que, fact, old);
    }

    public override void Remove(Que parent, IReadOnlyCollection<string> keys)
    {
        if (Trail(parent).ElementAtOrDefault(parent.Count)?.Kind == Row.ListKind)
        {
            Hold(parent);
        }

        base.Remove(parent, keys);
    }

    public override Action Savepoint()
    {
        bool begun = _link.IsPinned;
        var held = _held;
        if (begun)
        {
            _table.Execute("SAVEPOINT nested");
            _savepoints++;
        }

        return () =>
        {
            // Going back also lets go of the locks taken since.
            _table.Execute("ROLLBACK TO nested");
            _held = held;
            ForgetTrail();
            if (begun)
            {
                _link.Send();
            }
            else
            {
                _link.Dispose();
            }
        };
    }

    public override void DropSavepoint()
    {
        if (_savepoints > 0)
        {
            _table.Execute("RELEASE nested");
            _savepoints--;
        }
    }

    /// <summary>Checks the connection. If it is broken now, nothing was stored. During the commit, that is unknown.</summary>
    public override void Prepare()
    {
        if (_link.IsPinned && Stopwatch.GetElapsedTime(_started) > Brief)
        {
            _link.Ask("SELECT", static _ => true);
            _table.Flush();
        }
    }

    public override void Commit()
    {
        if (_link.IsPinned)
        {
            Settle(final: true);
            PostgresWatcher.Announce(_link, _brain.Keys);
            _link.Commit();
            _committed = true;
        }
    }

    public override void Dispose()
    {
        _link.Dispose();
        if (_committed)
        {
            _brain.Sweeper.SweepIfDue(_link.Caller);
        }
    }

    protected override void InsertParent(Que que, Row map)
    {
        if (_held.Covers(KeysOf(que)))
        {
            _table.Insert(map);
        }
        else
        {
            _table.InsertProvisional(map);
            _provisional.Add(map.Id);
        }
    }

    /// <summary>Merges each provisional map into one of its name that another writer has committed, if there is one.</summary>
    private void Settle(bool final)
    {
        _table.QueueRows();
        if (_provisional.Count > 0)
        {
            _link.Tell("CALL settle($1, $2)", _provisional.ToArray(), final);
        }
    }
}
