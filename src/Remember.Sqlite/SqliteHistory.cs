using Remember.Core.Brains.Sql;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>
/// The history of a store, for one session. A small write costs little more than the pages of its commit, and an index would add
/// a page to each. So a record's path waits in <c>new_path</c>, and moves to the indexed column with a few hundred others.
/// </summary>
internal sealed class SqliteHistory(SqliteNodeTable table) : SqlHistory(table, table.Link.Path)
{
    private const int MostIdsUnindexed = 1024;
    private const int LongestUnindexed = 2048;
    private const string IndexedName = "history_indexed";
    private const string Indexed = $"coalesce((SELECT CAST(value AS INTEGER) FROM setting WHERE name = '{IndexedName}'), 0)";

    private readonly SqliteNodeTable _table = table;
    private long? _lastId;
    private long _indexed;

    protected override string PathColumn => "coalesce(path, new_path)";

    public override void Create()
    {
        _table.Link.ExecuteOnce("""
            CREATE TABLE IF NOT EXISTS history (
                id INTEGER PRIMARY KEY,
                start INTEGER NOT NULL,
                time INTEGER NOT NULL,
                size INTEGER NOT NULL,
                path TEXT,
                new_path TEXT,
                step BLOB NOT NULL)
            """);
        _table.Link.ExecuteOnce("CREATE INDEX IF NOT EXISTS history_path ON history (path) WHERE path IS NOT NULL");
    }

    /// <summary>A writer reads the settings first, and how far the index goes is one of them.</summary>
    public override Dictionary<string, long> ReadSettings()
    {
        var settings = base.ReadSettings();
        _indexed = settings.GetValueOrDefault(IndexedName);
        return settings;
    }

    public override long NewId()
    {
        _lastId ??= Math.Max(_indexed, _table.Link.Number("SELECT max(id) FROM history"));
        return (++_lastId).Value;
    }

    protected override void Insert(long id, long start, long time, long size, string path, byte[] record)
    {
        // A large record goes in the index at once, or it would be written twice.
        if (record.Length > LongestUnindexed)
        {
            base.Insert(id, start, time, size, path, record);
        }
        else
        {
            Execute(
                "INSERT INTO history (id, start, time, size, new_path, step) VALUES ($1, $2, $3, $4, $5, $6)",
                id, start, time, size, path, record);
        }

        if (id - _indexed > MostIdsUnindexed)
        {
            Execute($"UPDATE history SET path = new_path, new_path = NULL WHERE id > {Indexed} AND new_path IS NOT NULL");
            WriteSetting(IndexedName, _indexed = id);
        }
    }

    protected override List<object[]> Unindexed(string path) => Query(
        $"SELECT id FROM history WHERE id > {Indexed} AND substr(new_path, 1, length($1)) = substr($1, 1, length(new_path))",
        path);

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
