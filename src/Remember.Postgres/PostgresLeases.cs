using Npgsql;
using Remember.Core.Brains.Sql;
using static Remember.Postgres.PostgresSchema;

namespace Remember.Postgres;

/// <summary>Leases as rows that run by the server's clock, so they outlast a lost connection and a failover.</summary>
/// <param name="pool">Connections that no writer uses.</param>
/// <param name="findSchema">Tells whether the store exists, after making it if the second argument says so.</param>
internal sealed class PostgresLeases(PostgresPool pool, Func<ICaller, bool, bool> findSchema) : ILeases
{
    private const string Columns = "token, username, machine, process, since, que";

    /// <summary>The look before the insert spares the server a write and a flush whenever a waiter asks in vain.</summary>
    private const string Take = $"""
        INSERT INTO lease (name, {Columns}, expires) SELECT $1, $2, $3, $4, $5, $6, $7, {Now} + $8
        WHERE NOT EXISTS (SELECT FROM lease WHERE name = $1 AND expires > {Now})
        ON CONFLICT (name) DO UPDATE SET ({Columns}, expires) = ($2, $3, $4, $5, $6, $7, excluded.expires)
        WHERE lease.expires <= {Now}
        """;

    private const string Held = $"SELECT {Columns}, name FROM lease WHERE expires > {Now}";

    private const string Left = $"SELECT expires - {Now} FROM lease WHERE name = $1 AND token = $2";

    /// <summary>The lease of a holder that died would stay until someone wanted its name, which may be never.</summary>
    private const string ClearAbandoned = $"""
        DELETE FROM lease WHERE name = ANY (ARRAY(SELECT name FROM lease WHERE expires < {Now} - $1 FOR UPDATE SKIP LOCKED))
        """;

    public PostgresPool Pool => pool;

    public Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term)
    {
        using var link = Open(caller);
        var (token, user, machine, process, since, que) = candidate;
        while (true)
        {
            link.Tell(Take, name, token, user, machine, process, since.Ticks, que.Select(SqlText.Encode).ToArray(), Ticks(term));

            // There is none only if the holder let go between the statements.
            if (link.Query($"SELECT {Columns} FROM lease WHERE name = $1", ReadHolder, name) is [var holder])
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
        return (findSchema(caller, false) ? link.Query(Held, row => (row.GetString(6), ReadHolder(row))) : []).ToDictionary();
    }

    public IWaitTicket NewTicket(ICaller caller, string name) => new PostgresTicket(caller, Open, name);

    private static Holder ReadHolder(NpgsqlDataReader row) => new(
        row.GetGuid(0),
        User: row.GetString(1),
        Machine: row.GetString(2),
        Process: row.GetInt32(3),
        new DateTime(row.GetInt64(4), DateTimeKind.Utc),
        new Que(Array.ConvertAll(row.GetFieldValue<string[]>(5), SqlText.Decode)));

    private static long Ticks(TimeSpan term) => Math.Min(term.Ticks, DateTime.MaxValue.Ticks);

    private PostgresLink Open(ICaller caller)
    {
        findSchema(caller, true);
        return new PostgresLink(caller, pool);
    }
}
