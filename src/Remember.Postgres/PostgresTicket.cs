using System.Diagnostics;
using static Remember.Postgres.PostgresSchema;

namespace Remember.Postgres;

/// <summary>A place in the line for a lease: a row of the table waiter, which expires if its waiter stops asking.</summary>
internal sealed class PostgresTicket(ICaller caller, Func<ICaller, PostgresLink> open, string lease) : IWaitTicket
{
    private const string Join = $"""
        INSERT INTO waiter VALUES ($1, $2, {Now}, {Now} + $3) ON CONFLICT (lease, token) DO UPDATE SET expires = excluded.expires
        """;

    /// <summary>Those who came before this waiter, or all if it has not joined.</summary>
    private const string Ahead = $"""
        SELECT count(*) FROM waiter WHERE lease = $1 AND expires > {Now}
            AND (since < (SELECT since FROM waiter WHERE lease = $1 AND token = $2)) IS NOT FALSE
        """;

    /// <summary>It also clears the places of waiters that died long ago.</summary>
    private const string Leave = $"""
        DELETE FROM waiter WHERE token = ANY (ARRAY(
            SELECT token FROM waiter WHERE token = $1 OR expires < {Now} - $2 FOR UPDATE SKIP LOCKED))
        """;

    private static readonly TimeSpan PassedOverAfter = TimeSpan.FromSeconds(2);

    private readonly Guid _token = Guid.NewGuid();
    private long? _seen;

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
            link.Tell(Join, lease, _token, PassedOverAfter.Ticks);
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
                link.Tell(Leave, _token, TimeSpan.TicksPerDay);
                link.Send();
            });
        }
    }

    /// <summary>A place need not outlast a crash of the server.</summary>
    private static void SkipFlush(PostgresLink link) =>
        link.Ask("SELECT set_config('synchronous_commit', 'off', true)", static _ => true);

    private int CountAhead(PostgresLink link) => (int)link.Query(Ahead, static row => row.GetInt64(0), lease, _token)[0];
}
