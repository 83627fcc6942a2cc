using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>Rewrites a store's file without its free space, and so without any byte of what has been deleted.</summary>
internal static class SqliteCompaction
{
    public static void Run(SqliteNodeTable table, WriteTurns turns, DateTime now, TimeSpan timeout)
    {
        var link = table.Link;
        using var turn = turns.Take(link.Caller, table.TryBeginWrite);
        link.Overwrites?.Check();
        while (table.Expired(now) is { Count: > 0 } expired)
        {
            expired.ForEach(table.Delete);
        }

        link.Commit();
        link.ExecuteOnce("VACUUM");

        // The log has the new pages, and older ones. It can be emptied only when no reader is using it.
        var retries = new RetryTimer(link.Caller, timeout);
        while (link.Number("PRAGMA wal_checkpoint(TRUNCATE)") != 0)
        {
            if (!retries.Pause())
            {
                throw Errors.StoreBusy(link.Path, timeout);
            }
        }

        link.Overwrites?.CatchUp();
    }
}
