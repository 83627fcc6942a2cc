using Npgsql;
using static Remember.Postgres.PostgresSchema;

namespace Remember.Postgres;

/// <summary>
/// Leases as rows that run by the server's clock, so they outlast a lost connection, a restart and a failover. A role may
/// have rights on this table and no other, so details and waiters are rows of it too, with names that no lease has.
/// </summary>
/// <param name="pool">Connections that no writer uses.</param>
/// <param name="findSchema">Tells whether the store exists, after making it if the second argument says so.</param>
internal sealed class PostgresLeases(PostgresPool pool, Func<ICaller, bool, bool> findSchema) : ILeases
{
    /// <summary>The look before the insert spares the server a write and a flush whenever a waiter asks in vain.</summary>
    private const string Take = $"""
        INSERT INTO lease SELECT $1, $2, $3, $4, $5, {Now} + $6
        WHERE NOT EXISTS (SELECT FROM lease WHERE name = $1 AND expires > {Now})
        ON CONFLICT (name) DO UPDATE SET (token, machine, process, since, expires) = ($2, $3, $4, $5, excluded.expires)
        WHERE lease.expires <= {Now}
        """;

    private const string DetailsName = "'about:' || held.token || ':' || held.name";

    /// <summary>The details take the place of the machine. The row shares its lease's token, and so its fate.</summary>
    private const string AddDetails = $"""
        INSERT INTO lease SELECT {DetailsName}, token, $3, process, since, expires
        FROM lease held WHERE name = $1 AND token = $2 ON CONFLICT DO NOTHING
        """;

    private const string Held = $"""
        SELECT token, machine, process, since, name, (SELECT machine FROM lease WHERE name = {DetailsName})
        FROM lease held WHERE expires > {Now} AND name NOT LIKE 'about:%' AND name NOT LIKE '{PostgresTicket.Prefix}%'
        """;

    private const string Left = $"SELECT expires - {Now} FROM lease WHERE name = $1 AND token = $2";

    /// <summary>The lease of a holder that died would stay until someone wanted its name, which may be never.</summary>
    private const string ClearAbandoned = $"""
        DELETE FROM lease WHERE name = ANY (ARRAY(SELECT name FROM lease WHERE expires < {Now} - $1 FOR UPDATE SKIP LOCKED))
        """;

    public PostgresPool Pool => pool;

    public Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term)
    {
        using var link = Open(caller);
        while (true)
        {
            link.Tell(Take, name, candidate.Token, candidate.Machine, candidate.Process, candidate.Since.Ticks, Ticks(term));
            if (candidate.Details is { } details)
            {
                link.Tell(AddDetails, name, candidate.Token, details);
            }

            // There is none only if the holder let go between the statements.
            if (link.Query("SELECT token, machine, process, since FROM lease WHERE name = $1", ReadHolder, name) is [var holder])
            {
                return holder;
            }
        }
    }

    public bool Renew(ICaller caller, string name, Guid token, TimeSpan term)
    {
        using var link = Open(caller);
        link.Tell($"UPDATE lease SET expires = {Now} + $2 WHERE token = $1", token, Ticks(term));
        return link.Query(Left, static _ => true, name, token).Count > 0;
    }

    public void Release(ICaller caller, Guid token)
    {
        using var link = Open(caller);
        link.Tell(ClearAbandoned, TimeSpan.TicksPerDay);
        link.Tell("DELETE FROM lease WHERE token = $1", token);
        link.Send();
    }

    public TimeSpan TimeLeft(ICaller caller, string name, Guid token)
    {
        using var link = Open(caller);
        return new TimeSpan(link.Query(Left, static row => Math.Max(row.GetInt64(0), 0), name, token).FirstOrDefault());
    }

    public IReadOnlyDictionary<string, Holder> List(ICaller caller)
    {
        using var link = new PostgresLink(caller, pool);
        return (findSchema(caller, false) ? link.Query(Held, ReadWithDetails) : []).ToDictionary();
    }

    public IWaitTicket NewTicket(ICaller caller, string name) => new PostgresTicket(caller, Open, name);

    private static Holder ReadHolder(NpgsqlDataReader row) =>
        new(row.GetGuid(0), row.GetString(1), row.GetInt32(2), new DateTime(row.GetInt64(3), DateTimeKind.Utc));

    private static (string Name, Holder Holder) ReadWithDetails(NpgsqlDataReader row) =>
        (row.GetString(4), ReadHolder(row).WithDetails(row.IsDBNull(5) ? null : row.GetString(5)));

    private static long Ticks(TimeSpan term) => Math.Min(term.Ticks, DateTime.MaxValue.Ticks);

    private PostgresLink Open(ICaller caller)
    {
        findSchema(caller, true);
        return new PostgresLink(caller, pool);
    }
}
