using System.Diagnostics;
using static Remember.Postgres.PostgresSchema;

namespace Remember.Postgres;

/// <summary>A place in the line for a lease: a row of the lease table, which expires if its waiter stops asking.</summary>
internal sealed class PostgresTicket(ICaller caller, Func<ICaller, PostgresLink> open, string lease) : IWaitTicket
{
    public const string Prefix = "wait:";

    private const string Join = $"""
        INSERT INTO lease VALUES ($1, $2, $3, $4, {Now}, {Now} + $5) ON CONFLICT (name) DO UPDATE SET expires = excluded.expires
        """;

    /// <summary>Those who came before the named place, or all if it has not joined. A semicolon sorts after a colon.</summary>
    private const string Ahead = $"""
        SELECT count(*) FROM lease WHERE name > $1 || ':' AND name < $1 || ';' AND expires > {Now}
            AND (since < (SELECT since FROM lease WHERE name = $2)) IS NOT FALSE
        """;

    private static readonly TimeSpan PassedOverAfter = TimeSpan.FromSeconds(2);

    private readonly Guid _token = Guid.NewGuid();
    private long? _seen;

    private string Name => $"{Prefix}{lease}:{_token}";

    public bool IsAnyoneWaiting()
    {
        using var link = open(caller);
        return CountAhead(link) > 0;
    }

    public int Stand()
    {
        using var link = open(caller);
        if (_seen is not { } seen || Stopwatch.GetElapsedTime(seen) > PassedOverAfter / 4)
        {
            _seen = Stopwatch.GetTimestamp();
            SkipFlush(link);
            link.Tell(Join, Name, _token, Environment.MachineName, Environment.ProcessId, PassedOverAfter.Ticks);
        }

        return CountAhead(link);
    }

    public void Dispose()
    {
        if (_seen is not null)
        {
            Cleanup.Run(caller, unheard =>
            {
                using var link = open(unheard);
                SkipFlush(link);
                link.Tell("DELETE FROM lease WHERE name = $1", Name);
                link.Send();
            });
        }
    }

    /// <summary>A place need not outlast a crash of the server.</summary>
    private static void SkipFlush(PostgresLink link) =>
        link.Ask("SELECT set_config('synchronous_commit', 'off', true)", static _ => true);

    private int CountAhead(PostgresLink link) => (int)link.Query(Ahead, static row => row.GetInt64(0), Prefix + lease, Name)[0];
}
