using Npgsql;

namespace Remember.Postgres;

/// <summary>Connections to the schema of one store. After <see cref="Release"/> the next one starts a new pool.</summary>
internal sealed class PostgresPool(NpgsqlConnectionStringBuilder settings, string schema, string location, TimeSpan timeout)
{
    private readonly object _changing = new();
    private Source? _source;

    public string Schema => schema;

    public string Location => location;

    public TimeSpan Timeout => timeout;

    public SessionSettings Session { get; } = new(schema, timeout);

    /// <summary>A server that has answered before is waited for. One that never has is more likely a wrong address.</summary>
    public bool HasConnected { get; private set; }

    /// <summary>
    /// Whether a connection has led to a pooler such as PgBouncer. A client cannot tell its mode, so from then on nothing
    /// may outlast a transaction: no setting, prepared statement, lock or LISTEN.
    /// </summary>
    public bool IsBehindPooler { get; private set; }

    /// <summary>Whether the schema was there when last seen.</summary>
    public bool HasSchema { get; set; }

    /// <summary>Whether it had yet to be migrated then.</summary>
    public bool IsFormat1 { get; set; }

    /// <summary>Another pool for the same store, which this one running out of connections cannot hold up.</summary>
    /// <param name="pooling">False for connections that are left in a state that no one else wants.</param>
    public PostgresPool Apart(bool pooling)
    {
        var same = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Pooling = pooling && settings.Pooling };
        return new(same, schema, location, timeout) { HasConnected = true, IsBehindPooler = IsBehindPooler };
    }

    public NpgsqlConnection Open(CancellationToken stopping)
    {
        while (true)
        {
            var source = Volatile.Read(ref _source) ?? Start();
            var connection = Await(source.Connections.OpenConnectionAsync(CancellationToken.None), stopping);
            HasConnected = true;
            if (source.IsForPooler || !IsBehindPooler)
            {
                return connection;
            }

            connection.Dispose();
            if (Interlocked.CompareExchange(ref _source, null, source) == source)
            {
                source.Connections.Dispose();
            }
        }
    }

    /// <summary>Forgets idle connections and which host was the primary: what broke one connection probably broke all.</summary>
    public void Refresh()
    {
        var connections = _source?.Connections;
        connections?.Clear();
        (connections as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
    }

    public void Release() => Interlocked.Exchange(ref _source, null)?.Connections.Dispose();

    /// <summary>Not every step of connecting can be cancelled, so Ctrl+C leaves it to finish alone.</summary>
    private static NpgsqlConnection Await(ValueTask<NpgsqlConnection> opening, CancellationToken stopping)
    {
        if (opening.IsCompletedSuccessfully)
        {
            return opening.Result;
        }

        var task = opening.AsTask();
        try
        {
            return task.WaitAsync(stopping).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            task.ContinueWith(
                late => late.Result.Dispose(), default, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
            throw;
        }
    }

    private Source Start()
    {
        lock (_changing)
        {
            bool isForPooler = IsBehindPooler;
            var builder = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString) { Name = location };
            builder.ConnectionStringBuilder.MaxAutoPrepare = isForPooler ? 0 : settings.MaxAutoPrepare;
            builder
                .EnableArrays()
                .EnableTransportSecurity()
                .EnableIntegratedSecurity()
                .ConfigureTypeLoading(types => types.EnableTypeLoading(false))
                .UsePhysicalConnectionInitializer(Configure, connection => Task.Run(() => Configure(connection)));
            return _source ??= new Source(builder.Build(), isForPooler);
        }
    }

    private void Configure(NpgsqlConnection connection)
    {
        if (!IsBehindPooler && !Session.TryApply(connection))
        {
            IsBehindPooler = true;
        }
    }

    private sealed record Source(NpgsqlDataSource Connections, bool IsForPooler);
}
