using Microsoft.Data.Sqlite;
using Remember.Core.Files;
using SQLitePCL;

namespace Remember.Sqlite;

internal enum LinkMode
{
    Write,
    Read,

    /// <summary>Reads the file as it is, with no side files.</summary>
    Frozen,
}

/// <summary>One connection with its prepared commands. Their parameters are $1, $2 and so on.</summary>
internal sealed class SqliteLink : IDisposable
{
    /// <summary>A command holds on to its last arguments, so it is not kept after one that is longer than this.</summary>
    private const int LongArgument = 64 * 1024;

    private readonly Dictionary<string, SqliteCommand> _commands = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, sqlite3_stmt> _rawStatements = new(ReferenceEqualityComparer.Instance);
    private readonly SqliteConnection _connection;
    private readonly TimeSpan _timeout;
    private DateTime? _frozenAt;
    private bool _hasFailed;

    // This copy of SQLite is ours alone, and one thread at a time uses a connection, so its own mutexes are pure cost.
    static SqliteLink()
    {
        raw.SetProvider(new SQLite3Provider_e_sqlite3());
        raw.sqlite3_config(raw.SQLITE_CONFIG_MULTITHREAD);
        raw.sqlite3_config(raw.SQLITE_CONFIG_MEMSTATUS, 0);
        DescriptorLocks.Install();
    }

    /// <param name="files">A file that exists.</param>
    /// <param name="timeout">How long to wait for another connection's lock.</param>
    public SqliteLink(ICaller caller, OpenedFiles files, TimeSpan timeout, LinkMode mode)
    {
        Caller = caller;
        Files = files;
        _timeout = timeout;
        string source = $"file:{Uri.EscapeDataString(Path)}{(mode == LinkMode.Frozen ? "?immutable=1" : "")}";
        string access = mode == LinkMode.Write ? "ReadWrite" : "ReadOnly";

        // The library waits for a lock in sleeps of 150 ms, which Ctrl+C cannot end. A timeout below zero leaves it to Run.
        _connection = new SqliteConnection($"Data Source={source};Mode={access};Pooling=False") { DefaultTimeout = -1 };
        try
        {
            _connection.Open();
        }
        catch (SqliteException error)
        {
            throw SqliteFaults.Translate(error, system: 0, Path, timeout);
        }

        // Otherwise SQLite compiles a statement again whenever a value such as its LIMIT is bound.
        const int StablePlans = 1007;
        raw.sqlite3_db_config(Database, StablePlans, 1, out _);

        // As in most builds of SQLite. The triggers of another program's table may have "text" in double quotes.
        const int QuotedTextInStatements = 1013, QuotedTextInSchema = 1014;
        raw.sqlite3_db_config(Database, QuotedTextInStatements, 1, out _);
        raw.sqlite3_db_config(Database, QuotedTextInSchema, 1, out _);
        Handle = new DatabaseHandle(Database);
        CanWrite = raw.sqlite3_db_readonly(Database, "main") == 0;
    }

    /// <summary>Whoever has the connection on loan, and waits when it does.</summary>
    public ICaller Caller { get; set; }

    public OpenedFiles Files { get; }

    public string Path => Files.Path;

    public DatabaseHandle Handle { get; }

    /// <summary>Null unless it writes to a log.</summary>
    public OverwriteCheck? Overwrites { get; set; }

    public bool CanWrite { get; }

    public bool IsFrozen => _frozenAt is not null;

    public bool InTransaction => raw.sqlite3_get_autocommit(Database) == 0;

    private sqlite3 Database => _connection.Handle!;

    /// <summary>
    /// True if a writer has checkpointed the file during our read, as it does when its log has reached 4 MB. Windows may not
    /// change the file's time while the writer has it open, so there the log's size must tell.
    /// </summary>
    private bool HasThawed => IsFrozen && Files.FileIsInPlace && (File.GetLastWriteTimeUtc(Path) != _frozenAt
        || (OperatingSystem.IsWindows() && PrivateFiles.Length(Files.Sides.Log) > 4_000_000));

    /// <summary>Keeps the file as it is for a frozen connection, until that closes. Writers go on, into their log.</summary>
    public void Freeze()
    {
        var retries = new RetryTimer(Caller, _timeout);
        while (!Handle.TryLockShared())
        {
            if (!retries.Pause())
            {
                throw Errors.StoreBusy(Path, _timeout);
            }
        }

        _frozenAt = File.GetLastWriteTimeUtc(Path);
    }

    /// <summary>A command is prepared once for each string object, so <paramref name="sql"/> should be a constant.</summary>
    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object?> arguments)
    {
        var rows = new List<T>();
        Run(sql, arguments, row => rows.Add(read(row)), keep: true);
        return HasThawed ? throw SqliteErrors.ChangedDuringRead(Path) : rows;
    }

    public void Execute(string sql, params ReadOnlySpan<object?> arguments) => Run(sql, arguments, null, keep: true);

    /// <summary>Runs a command that is not worth keeping.</summary>
    public void ExecuteOnce(string sql) => Run(sql, [], null, keep: false);

    /// <summary>For a bulk insert, where the library's parameters cost more than the rows. It does not wait for a lock.</summary>
    /// <param name="bind">Binds the parameters that are not null, and gives SQLite's result code.</param>
    public void Execute(string sql, Func<sqlite3_stmt, int> bind)
    {
        if (!TryExecute(sql, bind))
        {
            throw Errors.StoreBusy(Path, _timeout);
        }
    }

    /// <summary>Returns false if another connection has the lock. The library would throw, at each turn of a wait.</summary>
    public bool TryExecute(string sql) => TryExecute(sql, static _ => raw.SQLITE_OK);

    public long Number(string sql) => Query(sql, static row => row.IsDBNull(0) ? 0 : row.GetInt64(0)) is [long n] ? n : 0;

    public string Text(string sql) => Query(sql, static row => row.GetString(0))[0];

    /// <summary>EXTRA also flushes the deletion of a rollback journal, which is its commit. With a log it equals FULL.</summary>
    public void FlushEachCommit()
    {
        ExecuteOnce("PRAGMA synchronous = EXTRA");
        if (OperatingSystem.IsMacOS())
        {
            ExecuteOnce("PRAGMA fullfsync = ON");
        }
    }

    /// <summary>Returns only if the changes are in the file that is at the path now.</summary>
    public void Commit()
    {
        Execute("COMMIT");
        if (!Files.FileIsInPlace)
        {
            throw SqliteErrors.ReplacedDuringWrite(Path);
        }

        Overwrites?.CatchUp();
    }

    public void RollBack()
    {
        if (InTransaction)
        {
            Execute("ROLLBACK");
        }

        // What a failed write left in the log holds its space, and a crash could make it count after all.
        if (_hasFailed && Overwrites is not null && TryExecute("BEGIN IMMEDIATE"))
        {
            _hasFailed = false;
            Handle.CutLog(Database);
            Execute("ROLLBACK");
        }
    }

    public void Dispose()
    {
        foreach (var statement in _rawStatements.Values)
        {
            statement.Dispose();
        }

        if (Files.LogState is not LogState.InPlace and var log)
        {
            // SQLite's own last checkpoint would skip a file that has moved, and delete a log that is not its own.
            const int NoCheckpointOnClose = 1006;
            raw.sqlite3_db_config(Database, NoCheckpointOnClose, 1, out _);
            if (log == LogState.Rescuable)
            {
                raw.sqlite3_wal_checkpoint(Database, "main");
            }
        }

        _connection.Dispose();
    }

    /// <summary>Runs a command, and waits while another connection has the lock that it needs.</summary>
    private void Run(string sql, ReadOnlySpan<object?> arguments, Action<SqliteDataReader>? eachRow, bool keep)
    {
        if (!_commands.TryGetValue(sql, out var command))
        {
            _commands.Add(sql, command = new SqliteCommand(sql, _connection));
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            if (i == command.Parameters.Count)
            {
                command.Parameters.AddWithValue($"${i + 1}", null);
            }

            command.Parameters[i].Value = arguments[i] ?? DBNull.Value;
            keep &= arguments[i] is not (string { Length: > LongArgument } or byte[] { Length: > LongArgument });
        }

        try
        {
            using var reader = Start(command);
            while (eachRow is not null && reader.Read())
            {
                eachRow(reader);
            }
        }
        catch (SqliteException error)
        {
            throw Failure(error);
        }
        finally
        {
            if (!keep && _commands.Remove(sql))
            {
                command.Dispose();
            }
        }
    }

    private SqliteDataReader Start(SqliteCommand command)
    {
        var retries = new RetryTimer(Caller, _timeout);
        while (true)
        {
            try
            {
                return command.ExecuteReader();
            }
            catch (SqliteException error) when (SqliteFaults.IsBusy(error.SqliteExtendedErrorCode))
            {
                if (!retries.Pause())
                {
                    throw;
                }
            }
        }
    }

    private bool TryExecute(string sql, Func<sqlite3_stmt, int> bind)
    {
        if (!_rawStatements.TryGetValue(sql, out var statement))
        {
            if (!Succeeds(raw.sqlite3_prepare_v2(Database, sql, out statement)))
            {
                return false;
            }

            _rawStatements.Add(sql, statement);
        }

        try
        {
            return Succeeds(bind(statement)) && Succeeds(raw.sqlite3_step(statement));
        }
        finally
        {
            raw.sqlite3_reset(statement);
            raw.sqlite3_clear_bindings(statement);
        }
    }

    private bool Succeeds(int result) => result is raw.SQLITE_OK or raw.SQLITE_DONE
        || (SqliteFaults.IsBusy(raw.sqlite3_extended_errcode(Database))
            ? false
            : throw Failure(new SqliteException(raw.sqlite3_errmsg(Database).utf8_to_string(), result)));

    private MemoryException Failure(SqliteException error)
    {
        _hasFailed |= error.SqliteErrorCode is raw.SQLITE_FULL or raw.SQLITE_IOERR;
        return HasThawed
            ? SqliteErrors.ChangedDuringRead(Path)
            : SqliteFaults.Translate(error, DatabaseHandle.SystemError(Database), Path, _timeout);
    }
}
