using Npgsql;
using Remember.Core;
using Remember.Core.Leases;
using static Remember.Postgres.PostgresSchema;

namespace Remember.Postgres;

/// <summary>Leases as rows that run by the server's clock, so they outlast a lost connection, a restart and a failover.</summary>
internal sealed class PostgresLeases(PostgresPool pool, Action<ICaller> makeSchema) : ILeases
{
    /// <summary>The look before the insert spares the server a write and a flush whenever a waiter asks in vain.</summary>
    private const string Take = $"""
        INSERT INTO lease SELECT $1, $2, $3, $4, $5, {Now} + $6
        WHERE NOT EXISTS (SELECT FROM lease WHERE name = $1 AND expires > {Now})
        ON CONFLICT (name) DO UPDATE SET (token, machine, process, since, expires) = ($2, $3, $4, $5, excluded.expires)
        WHERE lease.expires <= {Now}
        """;

    private const string Extend = $"UPDATE lease SET expires = {Now} + $3 WHERE name = $1 AND token = $2 RETURNING name";

    private const string GiveUp = "DELETE FROM lease WHERE name = $1 AND token = $2 RETURNING name";

    /// <summary>The lease of a holder that died would stay until someone wanted its name, which may be never.</summary>
    private const string ClearAbandoned = $"""
        DELETE FROM lease WHERE name = ANY (ARRAY(SELECT name FROM lease WHERE expires < {Now} - $1 FOR UPDATE SKIP LOCKED))
        """;

    public PostgresPool Pool => pool;

    public Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term)
    {
        makeSchema(caller);
        using var link = new PostgresLink(caller, pool);
        while (true)
        {
            link.Tell(Take, name, candidate.Token, candidate.Machine, candidate.Process, candidate.Since.Ticks, Ticks(term));
            var holders = link.Query("SELECT token, machine, process, since FROM lease WHERE name = $1", ReadHolder, name);

            // There is none only if the holder let go between the two statements.
            if (holders is [var holder])
            {
                return holder;
            }
        }
    }

    public bool Renew(ICaller caller, string name, Guid token, TimeSpan term)
    {
        makeSchema(caller);
        using var link = new PostgresLink(caller, pool);
        return link.Query(Extend, static _ => true, name, token, Ticks(term)).Count > 0;
    }

    public bool Release(ICaller caller, string name, Guid token)
    {
        makeSchema(caller);
        using var link = new PostgresLink(caller, pool);
        link.Tell(ClearAbandoned, TimeSpan.TicksPerDay);
        return link.Query(GiveUp, static _ => true, name, token).Count > 0;
    }

    private static Holder ReadHolder(NpgsqlDataReader row) =>
        new(row.GetGuid(0), row.GetString(1), row.GetInt32(2), new DateTime(row.GetInt64(3), DateTimeKind.Utc));

    private static long Ticks(TimeSpan term) => Math.Min(term.Ticks, DateTime.MaxValue.Ticks);
}
