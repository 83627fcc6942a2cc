using System.Diagnostics;

namespace Remember.Postgres;

/// <summary>While the server's list of finished transactions stays the same, nothing has been committed anywhere on it.</summary>
internal sealed class PostgresChangeDetector(ICaller caller, PostgresPool pool) : IChangeDetector
{
    /// <summary>How long an answer serves while this process commits nothing. Asking takes far longer than an entry.</summary>
    private static readonly TimeSpan Fresh = TimeSpan.FromMilliseconds(1);

    private long _commits = PostgresLink.Commits;
    private string _seen = Snapshot(caller, pool);
    private long _asked;

    public bool IsWorthAsking => _commits != PostgresLink.Commits || Stopwatch.GetElapsedTime(_asked) >= Fresh;

    public bool HasChanged()
    {
        string before = _seen;
        (_commits, _seen, _asked) = (PostgresLink.Commits, Snapshot(caller, pool), Stopwatch.GetTimestamp());
        return _seen != before;
    }

    public void Dispose()
    {
    }

    private static string Snapshot(ICaller caller, PostgresPool pool)
    {
        using var link = new PostgresLink(caller, pool);

        // A standby's snapshot lists no running transactions, and stays the same when one of those commits.
        return link.Query(
            "SELECT concat(txid_current_snapshot(), pg_last_wal_replay_lsn())",
            static row => row.GetString(0))[0];
    }
}
