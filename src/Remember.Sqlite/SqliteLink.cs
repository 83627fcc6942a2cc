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

/// <summary>One connection with its prepared statements. ADO.NET's commands would cost more than a row does.</summary>
internal sealed class SqliteLink : IDisposable
{
    private readonly Dictionary<string, sqlite3_stmt> _statements = new(ReferenceEqualityComparer.Instance);
    private readonly sqlite3 _database;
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
        string source = mode == LinkMode.Frozen ? $"file:{Uri.EscapeDataString(Path)}?immutable=1" : Path;
        int access = raw.SQLITE_OPEN_URI | (mode == LinkMode.Write ? raw.SQLITE_OPEN_READWRITE : raw.SQLITE_OPEN_READONLY);
        if (raw.sqlite3_open_v2(source, out _database, access, null) is not raw.SQLITE_OK and var result)
        {
            using (_database)
            {
                throw Failure(result);
            }
        }

        raw.sqlite3_extended_result_codes(_database, 1);

        // Otherwise SQLite compiles a statement again whenever a value such as its LIMIT is bound.
        const int StablePlans = 1007;
        raw.sqlite3_db_config(_database, StablePlans, 1, out _);

        // As in most builds of SQLite. The triggers of another program's table may have "text" in double quotes.
        const int QuotedTextInStatements = 1013, QuotedTextInSchema = 1014;
        raw.sqlite3_db_config(_database, QuotedTextInStatements, 1, out _);
        raw.sqlite3_db_config(_database, QuotedTextInSchema, 1, out _);
        Handle = new DatabaseHandle(_database);
        CanWrite = raw.sqlite3_db_readonly(_database, "main") == 0;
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

    public bool InTransaction => raw.sqlite3_get_autocommit(_database) == 0;

    /// <summary>
    /// Only a checkpoint in spite of the lock does this, which a writer starts when its log has reached 4 MB. Windows may not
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

    /// <summary>A statement is prepared once for each string object, so <paramref name="sql"/> should be a constant.</summary>
    public List<T> Query<T>(string sql, Func<sqlite3_stmt, T> read, params ReadOnlySpan<object?> arguments)
    {
        using var bound = Bind(sql, arguments);
        var (statement, rows) = (bound.Statement, new List<T>());
        for (bool more = Start(statement); more; more = Check(raw.sqlite3_step(statement)) == raw.SQLITE_ROW)
        {
            rows.Add(read(statement));
        }

        return HasThawed ? throw SqliteErrors.ChangedDuringRead(Path) : rows;
    }

    public void Execute(string sql, params ReadOnlySpan<object?> arguments)
    {
        using var bound = Bind(sql, arguments);
        Start(bound.Statement);
    }

    /// <param name="bind">Binds the parameters that are not null, and gives SQLite's result code.</param>
    public void Execute(string sql, Func<sqlite3_stmt, int> bind)
    {
        using var bound = Bind(sql, []);
        Check(bind(bound.Statement));
        Start(bound.Statement);
    }

    /// <summary>Returns false where <see cref="Execute(string, ReadOnlySpan{object})"/> would wait for a lock.</summary>
    public bool TryExecute(string sql)
    {
        using var bound = Bind(sql, []);
        int result = raw.sqlite3_step(bound.Statement);
        return !SqliteFaults.IsBusy(result) && Check(result) == raw.SQLITE_DONE;
    }

    /// <summary>Runs a statement that is not worth keeping.</summary>
    public void ExecuteOnce(string sql)
    {
        using var statement = Prepare(sql);
        Start(statement);
    }

    public long Number(string sql) => Query(sql, static row => raw.sqlite3_column_int64(row, 0)) is [long number] ? number : 0;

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
            Handle.CutLog(_database);
            Execute("ROLLBACK");
        }
    }

    public void Dispose()
    {
        foreach (var statement in _statements.Values)
        {
            statement.Dispose();
        }

        if (Files.LogState is not LogState.InPlace and var log)
        {
            // SQLite's own last checkpoint would skip a file that has moved, and delete a log that is not its own.
            const int NoCheckpointOnClose = 1006;
            raw.sqlite3_db_config(_database, NoCheckpointOnClose, 1, out _);
            if (log == LogState.Rescuable)
            {
                raw.sqlite3_wal_checkpoint(_database, "main");
            }
        }

        _database.Dispose();
    }

    private Bound Bind(string sql, ReadOnlySpan<object?> arguments)
    {
        if (!_statements.TryGetValue(sql, out var statement))
        {
            statement = Prepare(sql);
            _statements.Add(sql, statement);
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            Check(arguments[i] switch
            {
                long number => raw.sqlite3_bind_int64(statement, i + 1, number),
                string text => raw.sqlite3_bind_text(statement, i + 1, text),
                byte[] bytes => raw.sqlite3_bind_blob(statement, i + 1, bytes),
                _ => raw.SQLITE_OK,
            });
        }

        return new Bound(statement);
    }

    private sqlite3_stmt Prepare(string sql)
    {
        var retries = new RetryTimer(Caller, _timeout);
        while (true)
        {
            int result = raw.sqlite3_prepare_v2(_database, sql, out var statement);
            if (!SqliteFaults.IsBusy(result) || !retries.Pause())
            {
                Check(result);
                return statement;
            }
        }
    }

    /// <summary>Takes the first step. The waiting is done here rather than by SQLite, so that Ctrl+C ends it.</summary>
    private bool Start(sqlite3_stmt statement)
    {
        var retries = new RetryTimer(Caller, _timeout);
        int result = raw.sqlite3_step(statement);
        while (SqliteFaults.IsBusy(result) && retries.Pause())
        {
            raw.sqlite3_reset(statement);
            result = raw.sqlite3_step(statement);
        }

        return Check(result) == raw.SQLITE_ROW;
    }

    private int Check(int result) =>
        result is raw.SQLITE_OK or raw.SQLITE_ROW or raw.SQLITE_DONE ? result : throw Failure(result);

    private MemoryException Failure(int result)
    {
        _hasFailed |= (result & 0xFF) is raw.SQLITE_FULL or raw.SQLITE_IOERR;
        var error = new IOException(raw.sqlite3_errmsg(_database).utf8_to_string(), result & 0xFF);
        return HasThawed
            ? SqliteErrors.ChangedDuringRead(Path)
            : SqliteFaults.Translate(error, DatabaseHandle.SystemError(_database), Path, _timeout);
    }

    /// <summary>A statement in use. Afterwards every parameter is null, which also lets go of a large value.</summary>
    private readonly record struct Bound(sqlite3_stmt Statement) : IDisposable
    {
        public void Dispose()
        {
            raw.sqlite3_reset(Statement);
            raw.sqlite3_clear_bindings(Statement);
        }
    }
}
