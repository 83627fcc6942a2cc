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
    private const int ColumnCount = 9;
    private const string Values = "(?, ?, ?, ?, ?, ?, ?, ?, ?)";

    // OR FAIL spares SQLite a journal for undoing half a statement; any failure undoes the whole transaction anyway.
    private const string InsertOne = $"INSERT OR FAIL INTO node ({Columns}) VALUES {Values}";
    private static readonly string InsertMany = InsertOne + new StringBuilder().Insert(0, $", {Values}", RowsAtOnce - 1);

    private readonly List<Row> _unsent = [];
    private readonly string?[] _recentKeys = new string?[64];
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
            link.Execute(InsertMany, BindUnsent);
            _unsent.Clear();
        }
    }

    /// <summary>Sends the rows that did not fill a statement. It must come before any other statement.</summary>
    public void Flush()
    {
        foreach (var row in _unsent)
        {
            link.Execute(InsertOne, statement => Bind(statement, 0, row));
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
        return link.Query(sql, _readRow ??= ReadRow, arguments);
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

    /// <summary>Binds a row's columns after that many others, and gives a result code that is not OK if any failed.</summary>
    private static int Bind(sqlite3_stmt statement, int before, Row row) =>
        raw.sqlite3_bind_int64(statement, before + 1, row.Id)
        | raw.sqlite3_bind_int64(statement, before + 2, row.Parent)
        | raw.sqlite3_bind_text(statement, before + 3, row.Name)
        | (row.Key is null ? raw.SQLITE_OK : raw.sqlite3_bind_text(statement, before + 4, row.Key))
        | raw.sqlite3_bind_int(statement, before + 5, row.Kind)
        | (row.Value is null ? raw.SQLITE_OK : raw.sqlite3_bind_text(statement, before + 6, row.Value))
        | raw.sqlite3_bind_int64(statement, before + 7, row.Head)
        | raw.sqlite3_bind_int(statement, before + 8, row.Length)
        | (row.Expires is { } ticks ? raw.sqlite3_bind_int64(statement, before + 9, ticks) : raw.SQLITE_OK);

    private int BindUnsent(sqlite3_stmt statement)
    {
        int result = raw.SQLITE_OK;
        for (int i = 0; i < _unsent.Count; i++)
        {
            result |= Bind(statement, i * ColumnCount, _unsent[i]);
        }

        return result;
    }

    /// <summary>Records repeat the same few keys, and sharing those strings spares the collector much of a large read.</summary>
    private string? KeyAt(sqlite3_stmt row, int column)
    {
        const int Longest = 32;
        var bytes = raw.sqlite3_column_blob(row, column);
        if (bytes.Length is 0 or > Longest)
        {
            return raw.sqlite3_column_text(row, column).utf8_to_string();
        }

        ref string? recent = ref _recentKeys[(bytes[0] + (bytes[^1] * 7) + (bytes.Length * 31)) % _recentKeys.Length];
        if (recent is null || !Ascii.Equals(bytes, recent))
        {
            recent = Encoding.UTF8.GetString(bytes);
        }

        return recent;
    }

    private Row ReadRow(sqlite3_stmt row)
    {
        // Once a map's child has been found, its key says all that its name does.
        string? key = KeyAt(row, 3);
        int kind = raw.sqlite3_column_int(row, 4);
        string? value = raw.sqlite3_column_text(row, 5).utf8_to_string();
        return new Row(
            Id: raw.sqlite3_column_int64(row, 0),
            Parent: raw.sqlite3_column_int64(row, 1),
            Name: key is null ? raw.sqlite3_column_text(row, 2).utf8_to_string() : "",
            key,
            kind,
            value,
            Head: kind == Row.ListKind ? raw.sqlite3_column_int64(row, 6) : 0,
            Length: value is null && kind != Row.MapKind ? raw.sqlite3_column_int(row, 7) : 0,
            Expires: raw.sqlite3_column_type(row, 8) == raw.SQLITE_NULL ? null : raw.sqlite3_column_int64(row, 8));
    }
}
