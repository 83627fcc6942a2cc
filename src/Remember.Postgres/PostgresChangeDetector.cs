namespace Remember.Postgres;

/// <summary>While the server's list of finished transactions stays the same, nothing has been committed anywhere on it.</summary>
internal sealed class PostgresChangeDetector(ICaller caller, PostgresPool pool) : IChangeDetector
{
    private readonly string _start = Snapshot(caller, pool);

    public bool HasChanged() => Snapshot(caller, pool) != _start;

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
