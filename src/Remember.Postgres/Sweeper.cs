using Npgsql;
using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>
/// Reclaims what has expired, after a write and in a transaction of its own. It claims each que like any writer, since
/// one that came before the deadline may still be at work there.
/// </summary>
internal sealed class Sweeper(PostgresPool pool, Func<ICaller, PostgresWriter> newWriter)
{
    private const long MostAtOnce = 50;
    private const long RestMilliseconds = 1000;

    private long _due;

    public void SweepIfDue(ICaller caller)
    {
        long due = Volatile.Read(ref _due);
        if (Environment.TickCount64 < due || Interlocked.CompareExchange(ref _due, long.MaxValue, due) != due)
        {
            return;
        }

        bool behind = false;
        try
        {
            behind = Sweep(caller);
        }
        catch (Exception error) when (error is MemoryException or OperationCanceledException or FormatException)
        {
            // The caller's own change is committed, and must not be reported as failed.
        }
        finally
        {
            Volatile.Write(ref _due, behind ? 0 : Environment.TickCount64 + RestMilliseconds);
        }
    }

    private static Que ReadQue(NpgsqlDataReader row) => new(Array.ConvertAll(row.GetFieldValue<string[]>(0), SqlText.Decode));

    /// <summary>Tells whether there is more to do straight away.</summary>
    private bool Sweep(ICaller caller)
    {
        List<Que> expired;
        using (var link = new PostgresLink(caller, pool))
        {
            expired = link.Query(NodeSql.Expired, ReadQue, MostAtOnce);
        }

        using var writer = newWriter(caller);
        bool swept = false;
        foreach (var que in expired)
        {
            swept |= writer.TrySweep(que);
        }

        writer.Commit();
        return swept && expired.Count == MostAtOnce;
    }
}
