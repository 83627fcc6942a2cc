using Remember.Core.Sql;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>The history of a store, for one session.</summary>
internal sealed class SqliteHistory(SqliteNodeTable table) : SqlHistory(table, table.Link.Path)
{
    private readonly SqliteNodeTable _table = table;
    private long? _lastId;

    /// <summary>A step adds a page of each to its commit. More indexes would cost every write more.</summary>
    public override void Create()
    {
        _table.Link.ExecuteOnce("""
            CREATE TABLE IF NOT EXISTS history (
                id INTEGER PRIMARY KEY,
                start INTEGER NOT NULL,
                time INTEGER NOT NULL,
                size INTEGER NOT NULL,
                path TEXT NOT NULL,
                step BLOB NOT NULL)
            """);
        _table.Link.ExecuteOnce("CREATE INDEX IF NOT EXISTS history_path ON history (path)");
    }

    public override long NewId() => (_lastId = (_lastId ?? _table.Link.Number("SELECT max(id) FROM history")) + 1).Value;

    protected override List<object[]> Query(string sql, params object[] arguments)
    {
        _table.Flush();
        return _table.Link.Query(sql, Columns, arguments);
    }

    protected override void Execute(string sql, params object[] arguments)
    {
        _table.Flush();
        _table.Link.Execute(sql, (ReadOnlySpan<object?>)arguments);
    }

    private static object[] Columns(sqlite3_stmt row)
    {
        object[] values = new object[raw.sqlite3_column_count(row)];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = raw.sqlite3_column_type(row, i) switch
            {
                raw.SQLITE_TEXT => raw.sqlite3_column_text(row, i).utf8_to_string(),
                raw.SQLITE_BLOB => raw.sqlite3_column_blob(row, i).ToArray(),
                _ => raw.sqlite3_column_int64(row, i),
            };
        }

        return values;
    }
}
