using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Npgsql;
using NpgsqlTypes;
using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>
/// One session's talk with the server. Statements are queued and then sent together, in one round trip. Until the
/// link <see cref="IsPinned"/> they must be safe to repeat, because they are sent again if the connection fails.
/// </summary>
internal sealed class PostgresLink(ICaller caller, PostgresPool pool) : IDisposable
{
    private const int SlowSeconds = 600;

    /// <summary>After Ctrl+C a healthy server may still finish, so that the caller learns of a lock that it was given.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    private static long s_commits;

    private readonly List<Statement> _queued = [];
    private NpgsqlConnection? _connection;
    private ExceptionDispatchInfo? _failure;

    /// <summary>How many transactions this process has committed, on any server.</summary>
    public static long Commits => Interlocked.Read(ref s_commits);

    public ICaller Caller => caller;

    public PostgresPool Pool => pool;

    /// <summary>Whether the server holds something, a lock or a change, that another connection would not have.</summary>
    public bool IsPinned { get; set; }

    /// <summary>Whether what is queued may rightly keep the server silent for long, which is then no sign of failure.</summary>
    public bool IsSlow { get; set; }

    /// <summary>Whether its statements are sent with the names of format 1.</summary>
    public bool IsFormat1 { get; set; } = pool.IsFormat1;

    public int Queued => _queued.Count;

    public static object[] Values(NpgsqlDataReader row)
    {
        object[] values = new object[row.FieldCount];
        row.GetValues(values);
        return values;
    }

    /// <summary>Queues a statement that gives no rows.</summary>
    public void Tell(string sql, params object?[] arguments) => _queued.Add(new Statement(sql, arguments));

    /// <summary>Queues a statement that gives rows. The list is filled by <see cref="Send(CancellationToken)"/>.</summary>
    public List<T> Ask<T>(string sql, Func<NpgsqlDataReader, T> read, params object?[] arguments)
    {
        var rows = new List<T>();
        _queued.Add(new Statement(sql, arguments, row => rows.Add(read(row)), rows.Clear));
        return rows;
    }

    public List<T> Query<T>(string sql, Func<NpgsqlDataReader, T> read, params object?[] arguments)
    {
        var rows = Ask(sql, read, arguments);
        Send();
        return rows;
    }

    /// <summary>The caller's Ctrl+C ends any wait for the server, but does not keep the statements from being sent.</summary>
    /// <param name="stopping">Takes the place of the caller's, and also keeps them from being sent.</param>
    public void Send(CancellationToken stopping = default) => Send(IsPinned ? Stage.Writing : Stage.Repeatable, stopping);

    /// <summary>Sends what is queued and commits. It is neither interrupted nor repeated.</summary>
    public void Commit()
    {
        Tell("COMMIT");
        Send(Stage.Committing, CancellationToken.None);
        Interlocked.Increment(ref s_commits);
        IsPinned = false;
    }

    /// <summary>Waits for the next notification on a channel that this link listens to.</summary>
    public Task NotifiedAsync(CancellationToken stopping) => _connection!.WaitAsync(stopping);

    /// <summary>Sends a rollback with the next statements, to save a round trip. With a pooler, BEGIN must be first.</summary>
    public void RollBackSoon()
    {
        if (pool.IsBehindPooler)
        {
            Dispose();
            return;
        }

        Tell("ROLLBACK");
        IsPinned = false;
    }

    /// <summary>Undoes all that is not committed and gives the connection back. The link can be used again.</summary>
    public void Dispose()
    {
        _queued.Clear();
        (IsPinned, IsSlow, _failure) = (false, false, null);
        Disconnect();
    }

    // Npgsql infers a type from a value, and the server infers that of a null.
    private static NpgsqlParameter Parameter(object? argument) => argument switch
    {
        long number => new NpgsqlParameter<long> { TypedValue = number },
        null => new NpgsqlParameter { Value = DBNull.Value, NpgsqlDbType = NpgsqlDbType.Unknown },
        _ => new NpgsqlParameter { Value = argument },
    };

    private void Send(Stage stage, CancellationToken stopping)
    {
        try
        {
            _failure?.Throw();
            stopping.ThrowIfCancellationRequested();
            Deliver(stage, stopping.CanBeCanceled || stage == Stage.Committing ? stopping : caller.Stopping);
        }
        catch (Exception error) when (IsPinned)
        {
            // A block may catch this and go on, but what was queued has gone, and nothing may be committed without it.
            _failure ??= ExceptionDispatchInfo.Capture(error);
            throw;
        }
        finally
        {
            _queued.Clear();
            IsSlow = false;
        }
    }

    private void Deliver(Stage stage, CancellationToken stopping)
    {
        long started = Stopwatch.GetTimestamp();
        for (int tries = 0; _queued.Count > 0; tries++)
        {
            try
            {
                _connection ??= pool.Open(stopping);
                Exchange(_connection, stopping);
                return;
            }
            catch (PostgresException error) when (IsFormat1 && !IsPinned && error.SqlState == PostgresErrorCodes.UndefinedColumn)
            {
                // Another client has migrated the store.
                IsFormat1 = pool.IsFormat1 = false;
                Disconnect();
            }
            catch (Exception error) when (PostgresFaults.IsFault(error, connected: _connection is not null))
            {
                stopping.ThrowIfCancellationRequested();
                if (stage != Stage.Repeatable || !PostgresFaults.MayPass(error, pool) || !Pause(tries, started, stopping))
                {
                    var fault = PostgresFaults.Translate(error, pool, stage);

                    // If someone has dropped the schema, the next call starts afresh.
                    pool.HasSchema &= fault.Id != ErrorId.StoreCorrupt;
                    throw fault;
                }
            }
        }
    }

    /// <summary>Gets ready for another try, or returns false when time is up. A stale connection is always replaced.</summary>
    private bool Pause(int tries, long started, CancellationToken stopping)
    {
        var waited = Stopwatch.GetElapsedTime(started);
        Disconnect();
        pool.Refresh();
        if (tries == 0)
        {
            return waited < pool.Timeout || waited.TotalSeconds < 1;
        }

        // Uneven, so that a fleet does not knock all at once on a server that is starting.
        var pause = TimeSpan.FromMilliseconds(Random.Shared.Next(20, 50) * Math.Min(tries, 10));
        if (waited + pause >= pool.Timeout)
        {
            return false;
        }

        Task.Delay(pause, stopping).GetAwaiter().GetResult();
        return true;
    }

    private void Exchange(NpgsqlConnection connection, CancellationToken stopping)
    {
        var leaving = new CancellationTokenSource();
        var exchange = ExchangeAsync(connection, pool.IsBehindPooler ? WithSettings() : [.. _queued], leaving.Token);
        if (!Ends(exchange, stopping))
        {
            // Npgsql asks the server to cancel, and a silent one never answers. So the connection is left to end by itself.
            _connection = null;
            _ = leaving.CancelAsync();
            exchange.ContinueWith(_ => connection.Dispose(), TaskScheduler.Default);
            throw new OperationCanceledException(stopping);
        }

        exchange.GetAwaiter().GetResult();
    }

    /// <summary>Waits for a task, but only a little longer after Ctrl+C.</summary>
    private static bool Ends(Task task, CancellationToken stopping)
    {
        try
        {
            task.Wait(stopping);
            return true;
        }
        catch (Exception error) when (error is AggregateException or OperationCanceledException)
        {
            return Task.WaitAny([task], Grace) == 0;
        }
    }

    private async Task ExchangeAsync(NpgsqlConnection connection, List<Statement> statements, CancellationToken leaving)
    {
        using var batch = new NpgsqlBatch(connection);
        if (IsSlow && batch.Timeout is > 0 and < SlowSeconds)
        {
            batch.Timeout = SlowSeconds;
        }

        foreach (var statement in statements)
        {
            var command = new NpgsqlBatchCommand(IsFormat1 ? SqlFormat.InFormat1(statement.Sql) : statement.Sql);
            foreach (object? argument in statement.Arguments)
            {
                command.Parameters.Add(Parameter(argument));
            }

            batch.BatchCommands.Add(command);
        }

        var reader = await batch.ExecuteReaderAsync(leaving).ConfigureAwait(false);
        await using var closing = reader.ConfigureAwait(false);

        // The reader passes over statements that give no rows.
        foreach (var statement in statements.Where(statement => statement.EachRow is not null))
        {
            statement.Restart?.Invoke();
            while (await reader.ReadAsync(leaving).ConfigureAwait(false))
            {
                statement.EachRow!(reader);
            }

            await reader.NextResultAsync(leaving).ConfigureAwait(false);
        }
    }

    /// <summary>What is queued, led by the settings if it starts a transaction. A batch without BEGIN is one too.</summary>
    private List<Statement> WithSettings()
    {
        int begin = _queued[0].Sql.StartsWith("BEGIN", StringComparison.Ordinal) ? 1 : 0;
        return IsPinned && begin == 0 ? [.. _queued] :
        [
            new(SessionSettings.Isolation, []),
            .. _queued[..begin],
            new(pool.Session.ForTransaction, [], static _ => { }),
            .. _queued[begin..],
        ];
    }

    /// <summary>If the rollback finds the connection broken, that has undone the transaction just as well.</summary>
    private void Disconnect()
    {
        Ends(_connection?.DisposeAsync().AsTask() ?? Task.CompletedTask, caller.Stopping);
        _connection = null;
    }

    /// <param name="Restart">Forgets the rows of an earlier try.</param>
    private readonly record struct Statement(
        string Sql, object?[] Arguments, Action<NpgsqlDataReader>? EachRow = null, Action? Restart = null);
}
