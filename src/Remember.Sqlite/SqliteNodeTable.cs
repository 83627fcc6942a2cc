using System.Text;
using Remember.Core.Brains.Sql;
using Remember.Core.Files;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>The nodes of a store, through one connection.</summary>
internal sealed class SqliteNodeTable(SqliteLink link, bool caseSensitive) : NodeTable
{
    /// <summary>Starting a statement costs about as much as inserting a row, so a large write sends this many in each.</summary>
    private const int RowsAtOnce = 50;
    private const string Values = "(?, ?, ?, ?, ?, ?, ?, ?, ?)";

    // OR FAIL spares SQLite a journal for undoing half a statement; any failure undoes the whole transaction anyway.
    private const string InsertOne = $"INSERT OR FAIL INTO node ({Columns}) VALUES {Values}";
    private static readonly string InsertMany = InsertOne + new StringBuilder().Insert(0, $", {Values}", RowsAtOnce - 1);

    private readonly List<Row> _unsent = [];
    private Func<sqlite3_stmt, Row>? _readRow;
    private long? _lastId;

    public SqliteLink Link => link;

    public override bool CaseSensitive => caseSensitive;

    public override SqlDialect Dialect => SqliteDialect.Instance;

    /// <summary>
    /// Starts a write transaction, or returns false if another writer has one. Until it ends nobody else can add a row, so ids
    /// need no coordination.
    /// </summary>
    public bool TryBeginWrite()
    {
        _lastId = null;
        return link.TryExecute("BEGIN IMMEDIATE");
    }

    public override long NewId()
    {
        _lastId ??= link.Number("SELECT max(id) FROM node");
        _lastId++;
        return _lastId.Value;
    }

    public override void Insert(Row row)
    {
        _unsent.Add(row);
        if (_unsent.Count == RowsAtOnce)
        {
            SqliteRows.Insert(link, InsertMany, _unsent);
            _unsent.Clear();
        }
    }

    /// <summary>Sends the rows that did not fill a statement. It must come before any other statement.</summary>
    public void Flush()
    {
        foreach (var row in _unsent)
        {
            SqliteRows.Insert(link, InsertOne, [row]);
        }

        _unsent.Clear();
    }

    public void RollBack()
    {
        _unsent.Clear();
        link.RollBack();
    }

    public override DiskUse MeasureDisk() => new(
        ((string[])["", "-wal", "-shm", "-journal"]).Sum(side => PrivateFiles.Length(link.Path + side)),
        link.Number("PRAGMA freelist_count") * link.Number("PRAGMA page_size"));

    protected override long[] QueryNumbers(string sql, params ReadOnlySpan<object?> arguments)
    {
        Flush();
        return link.Query(sql, ReadNumbers, arguments)[0];
    }

    protected override List<Row> Query(string sql, params ReadOnlySpan<object?> arguments)
    {
        Flush();
        return link.Query(sql, _readRow ??= new SqliteRows().Read, arguments);
    }

    protected override List<long> QueryIds(string sql, params ReadOnlySpan<object?> arguments)
    {
        Flush();
        return link.Query(sql, static row => raw.sqlite3_column_int64(row, 0), arguments);
    }

    /// <summary>A child's id is above its parent's, and those that were written with the parent follow it closely.</summary>
    protected override List<Row> FirstChildren(Row parent, DateTime now) => Query(
        $"SELECT * FROM ({SelectBrief} WHERE id > $1 ORDER BY id LIMIT 256) WHERE parent = $1 AND {Unexpired}",
        parent.Id, now.Ticks);

    protected override void Execute(string sql, params ReadOnlySpan<object?> arguments)
    {
        Flush();
        link.Execute(sql, arguments);
    }

    private static long[] ReadNumbers(sqlite3_stmt row) =>
        [.. Enumerable.Range(0, raw.sqlite3_column_count(row)).Select(column => raw.sqlite3_column_int64(row, column))];
}
