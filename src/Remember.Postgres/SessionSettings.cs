using Npgsql;

namespace Remember.Postgres;

/// <summary>
/// The server's settings that all statements rely on. A direct connection gets them once. A pooler may run each
/// transaction in another session, shared with other clients, so there each transaction sets them for itself alone.
/// </summary>
internal sealed class SessionSettings(string schema, TimeSpan timeout)
{
    /// <summary>It holds for one transaction, and must come before the first query.</summary>
    public const string Isolation = "SET transaction_isolation = 'read committed'";

    /// <summary>
    /// Every statement has one good plan, nested index look-ups, whatever the statistics said of the table when it was
    /// prepared. The rest frees the locks of a machine that vanishes: while its connection is idle (the keepalives), while
    /// an answer is on its way (the user timeout), and while it waits (the check, which not every server has).
    /// </summary>
    private readonly string _values = $"""
        FROM (VALUES
            ('search_path', '{schema}'),
            ('default_transaction_isolation', 'read committed'),
            ('lock_timeout', '{(int)Math.Max(Durations.Waitable(timeout).TotalMilliseconds, 2000)}'),
            ('plan_cache_mode', 'force_generic_plan'), ('jit', 'off'), ('max_parallel_workers_per_gather', '0'),
            ('enable_seqscan', 'off'), ('enable_bitmapscan', 'off'), ('enable_hashjoin', 'off'), ('enable_mergejoin', 'off'),
            ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3'),
            ('tcp_user_timeout', '25000'),
            ('client_connection_check_interval', CASE WHEN version() LIKE '%linux%' THEN '1000' ELSE '0' END)
        ) AS wanted (name, value) WHERE current_setting(name, true) IS NOT NULL
        """;

    public string ForTransaction => field ??= $"SELECT count(set_config(name, value, true)) {_values}";

    /// <summary>Sets up a new connection, or returns false and leaves nothing behind if it leads to a pooler.</summary>
    public bool TryApply(NpgsqlConnection connection)
    {
        // A server greets a client with the number of its process. A pooler has none to give, and makes one up.
        using var command = new NpgsqlCommand(
            $"SELECT count(set_config(name, value, false)) {_values} AND pg_backend_pid() = $1", connection);
        command.Parameters.Add(new NpgsqlParameter<int> { TypedValue = connection.ProcessID });
        return command.ExecuteScalar() is not 0L;
    }
}
