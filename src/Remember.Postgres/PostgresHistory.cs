using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>The history of a store, for one session. Writers of different ques add to it side by side.</summary>
internal sealed class PostgresHistory(PostgresNodeTable table, PostgresBrain brain) : SqlHistory(table, brain.Location)
{
    public const string Table = """
        CREATE TABLE history (
            id bigint PRIMARY KEY,
            start bigint NOT NULL,
            time bigint NOT NULL,
            size bigint NOT NULL,
            path text COLLATE "C" NOT NULL,
            step bytea NOT NULL)
        """;

    public const string Index = "CREATE INDEX history_path ON history (path)";

    /// <summary>A larger record is sent at once, so that a large change does not gather in memory.</summary>
    private const int MostBytesQueued = 4096;
    private const int MostStatementsQueued = 1000;

    private readonly PostgresNodeTable _table = table;
    private readonly PostgresLink _link = table.Link;
    private List<object[]>? _settingsAhead;

    /// <summary>Has the settings come with the next answer, so that they cost a writer no round trip.</summary>
    public void AskForSettings() => _settingsAhead = _link.Ask(SelectSettings, PostgresLink.Values);

    public override Dictionary<string, long> ReadSettings() =>
        Interlocked.Exchange(ref _settingsAhead, null) is { } rows ? Settings(rows) : base.ReadSettings();

    /// <summary>Each lock comes with a new block of ids, which is above those of whoever had the lock before.</summary>
    public override long NewId() => _table.NewId();

    /// <summary>Writers of other ques may have added records since. No role needs the right to UPDATE this table.</summary>
    public override void Postdate(long start, DateTime time) => Execute(
        $"""
        WITH own AS (DELETE FROM history WHERE id > $2 AND start = $2 RETURNING *)
        INSERT INTO history
        SELECT nextval('id_block') << {PostgresNodeTable.IdBits}, start, $1, size, path, step
        FROM (SELECT * FROM own ORDER BY id OFFSET 0) AS ordered
        """,
        time.Ticks, start);

    public override bool LockForDropping(bool wait) => Query(
        wait ? "SELECT true FROM pg_advisory_xact_lock($1)" : "SELECT pg_try_advisory_xact_lock($1)",
        brain.Keys.Trimming) is [[true]];

    protected override List<object[]> Query(string sql, params object[] arguments)
    {
        _table.QueueRows();
        _link.IsSlow = true;
        return _link.Query(sql, PostgresLink.Values, arguments);
    }

    protected override void Execute(string sql, params object[] arguments)
    {
        // Nothing in a new record depends on the rows, which can go on gathering.
        if (sql != InsertRecord)
        {
            _table.QueueRows();
        }

        _link.IsSlow = true;
        _link.Tell(sql, arguments);
        if (arguments is [.., byte[] { Length: > MostBytesQueued }] || _link.Queued > MostStatementsQueued)
        {
            _table.Flush();
        }
    }
}
