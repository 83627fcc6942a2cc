using Npgsql;
using Remember.Core;

namespace Remember.Postgres;

/// <summary>Connections to the schema of one store. After <see cref="Release"/> the next one starts a new pool.</summary>
internal sealed class PostgresPool(NpgsqlConnectionStringBuilder settings, string schema, string location, TimeSpan timeout)
{
    private readonly object _changing = new();
    private NpgsqlDataSource? _source;

    public string Schema => schema;

    public string Location => location;

    public TimeSpan Timeout => timeout;

    /// <summary>A server that has answered before is waited for. One that never has is more likely a wrong address.</summary>
    public bool HasConnected { get; private set; }

    /// <summary>Whether the schema was there, and of this format, when last seen.</summary>
    public bool HasSchema { get; set; }

    /// <summary>
    /// Every statement has one good plan, nested index look-ups, whatever the statistics said of the table when it was
    /// prepared. The keepalives free the locks of a machine that vanishes, which would otherwise take two hours.
    /// </summary>
    private string SessionSettings => $"""
        SET search_path = {schema};
        SET default_transaction_isolation = 'read committed';
        SET lock_timeout = {(int)Math.Max(Durations.Waitable(timeout).TotalMilliseconds, 2000)};
        SET plan_cache_mode = force_generic_plan; SET jit = off; SET max_parallel_workers_per_gather = 0;
        SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
        SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3
        """;

    /// <summary>Another pool for the same store, which this one running out of connections cannot hold up.</summary>
    /// <param name="pooling">False for connections that are left in a state that no one else wants.</param>
    public PostgresPool Apart(bool pooling)
    {
        var same = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Pooling = pooling && settings.Pooling };
        return new(same, schema, location, timeout) { HasConnected = true };
    }

    public NpgsqlConnection Open()
    {
        var connection = (Volatile.Read(ref _source) ?? Start()).OpenConnection();
        HasConnected = true;
        return connection;
    }

    /// <summary>Forgets idle connections and which host was the primary: what broke one connection probably broke all.</summary>
    public void Refresh()
    {
        var source = _source;
        source?.Clear();
        (source as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
    }

    public void Release() => Interlocked.Exchange(ref _source, null)?.Dispose();

    private NpgsqlDataSource Start()
    {
        lock (_changing)
        {
            return _source ??= new NpgsqlSlimDataSourceBuilder(settings.ConnectionString) { Name = location }
                .EnableArrays()
                .EnableTransportSecurity()
                .EnableIntegratedSecurity()
                .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
                .UsePhysicalConnectionInitializer(Configure, connection => Task.Run(() => Configure(connection)))
                .Build();
        }
    }

    private void Configure(NpgsqlConnection connection)
    {
        using var command = new NpgsqlCommand(SessionSettings, connection);
        command.ExecuteNonQuery();
    }
}
