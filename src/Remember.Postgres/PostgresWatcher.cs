namespace Remember.Postgres;

/// <summary>
/// Listens for commits on a connection of its own, and connects again when that is lost. On a standby or behind a pooler,
/// where it cannot listen, it keeps no connection and tells the waiter to look at short intervals.
/// </summary>
internal sealed class PostgresWatcher : IDisposable
{
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan PollingInterval = TimeSpan.FromMilliseconds(100);

    private readonly CancellationTokenSource _stopping = new();

    public PostgresWatcher(PostgresPool pool, LockKeys keys, Action changed)
    {
        var stopping = _stopping.Token;
        new Thread(() => Run(pool, keys, changed, stopping)) { IsBackground = true, Name = "Remember.Postgres watcher" }.Start();
    }

    /// <summary>
    /// Queues a commit's notification, to be sent only if someone listens: the server commits notifying transactions
    /// one at a time, which would hold a whole fleet to one flush of the disk for each write.
    /// </summary>
    public static void Announce(PostgresLink link, LockKeys keys) => link.Ask(
        """
        SELECT pg_notify($1, '') WHERE CASE
            WHEN NOT pg_try_advisory_xact_lock_shared($2) THEN true
            WHEN NOT pg_try_advisory_lock($3) THEN true
            ELSE NOT pg_advisory_unlock($3) END
        """,
        static _ => true, link.Pool.Schema, keys.Unannounced, keys.Listening);

    public void Dispose() => _stopping.Cancel();

    private static void Run(PostgresPool pool, LockKeys keys, Action changed, CancellationToken stopping)
    {
        do
        {
            try
            {
                using var link = new PostgresLink(ICaller.Nobody, pool);
                if (!CanListen(link, stopping))
                {
                    break;
                }

                Listen(link, keys, stopping);

                // The first call is for whatever was committed while no one listened.
                while (!stopping.IsCancellationRequested)
                {
                    changed();
                    link.NotifiedAsync(stopping).GetAwaiter().GetResult();
                }
            }
            catch (Exception)
            {
                // One that left this thread would end the process. The waiter's own reads report a server that stays away.
            }
        }
        while (!stopping.WaitHandle.WaitOne(Rest));

        pool.Release();
        while (!stopping.WaitHandle.WaitOne(PollingInterval))
        {
            changed();
        }
    }

    private static bool CanListen(PostgresLink link, CancellationToken stopping)
    {
        var isStandby = link.Ask("SELECT pg_is_in_recovery()", static row => row.GetBoolean(0));
        link.Send(stopping);
        return !isStandby[0] && !link.Pool.IsBehindPooler;
    }

    /// <summary>Shows that someone listens, and then waits out the commits that looked before and so will not notify.</summary>
    private static void Listen(PostgresLink link, LockKeys keys, CancellationToken stopping)
    {
        link.Tell($"LISTEN {link.Pool.Schema}");
        link.Ask("SELECT pg_advisory_lock_shared($1)", static _ => true, keys.Listening);
        link.Ask("SELECT pg_advisory_xact_lock($1)", static _ => true, keys.Unannounced);
        link.Send(stopping);
    }
}
