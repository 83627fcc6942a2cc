using Remember.Core.Sql;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>The nodes of a store, through one connection.</summary>
internal sealed class SqliteNodeTable(SqliteLink link, bool caseSensitive) : NodeTable
{
    private long? _lastId;

    public SqliteLink Link => link;

    public override bool CaseSensitive => caseSensitive;

    /// <summary>Starts a write transaction. Until it ends no other connection can add a row, so ids need no coordination.</summary>
    public void BeginWrite()
    {
        link.Execute("BEGIN IMMEDIATE");
        _lastId = null;
    }

    public override long NewId() => (_lastId = (_lastId ?? link.Number("SELECT max(id) FROM node")) + 1).Value;

    protected override List<Row> Query(string sql, params ReadOnlySpan<object?> arguments) => link.Query(sql, ReadRow, arguments);

    protected override void Execute(string sql, params ReadOnlySpan<object?> arguments) => link.Execute(sql, arguments);

    private static Row ReadRow(sqlite3_stmt row)
    {
        int kind = raw.sqlite3_column_int(row, 4);
        return new Row(
            Id: raw.sqlite3_column_int64(row, 0),
            Parent: raw.sqlite3_column_int64(row, 1),
            Name: raw.sqlite3_column_text(row, 2).utf8_to_string(),
            Key: raw.sqlite3_column_text(row, 3).utf8_to_string(),
            kind,
            Value: raw.sqlite3_column_text(row, 5).utf8_to_string(),
            Head: kind == Row.ListKind ? raw.sqlite3_column_int64(row, 6) : 0,
            Length: kind == Row.ListKind ? raw.sqlite3_column_int(row, 7) : 0,
            Expires: raw.sqlite3_column_type(row, 8) == raw.SQLITE_NULL ? null : raw.sqlite3_column_int64(row, 8));
    }
}
