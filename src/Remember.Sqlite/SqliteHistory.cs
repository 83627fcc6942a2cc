using Remember.Core.Brains.Sql;

namespace Remember.Sqlite;

/// <summary>
/// The history of a store, for one session. A small write costs little more than the pages of its commit, and an index would add
/// a page to each. So a record's path waits in <c>new_path</c>, and moves to the indexed column with a few hundred others.
/// </summary>
internal sealed class SqliteHistory(SqliteNodeTable table) : SqlHistory(table, table.Link.Path)
{
    public const string Table = """
        CREATE TABLE IF NOT EXISTS history (
            id INTEGER PRIMARY KEY,
            start INTEGER NOT NULL,
            time INTEGER NOT NULL,
            size INTEGER NOT NULL,
            path TEXT,
            new_path TEXT,
            step BLOB NOT NULL)
        """;

    public const string Index = "CREATE INDEX IF NOT EXISTS history_path ON history (path) WHERE path IS NOT NULL";

    private const int MostIdsUnindexed = 1024;
    private const int LongestUnindexed = 2048;
    private const string IndexedName = "history_indexed";
    private const string Indexed = $"coalesce((SELECT CAST(value AS INTEGER) FROM setting WHERE name = '{IndexedName}'), 0)";

    private readonly SqliteLink _link = table.Link;
    private long? _lastId;
    private long _indexed;

    protected override string PathColumn => "coalesce(path, new_path)";

    /// <summary>A writer reads the settings first, and how far the index goes is one of them.</summary>
    public override Dictionary<string, long> ReadSettings()
    {
        var settings = base.ReadSettings();
        _indexed = settings.GetValueOrDefault(IndexedName);
        return settings;
    }

    public override long NewId()
    {
        _lastId ??= Math.Max(_indexed, _link.Number("SELECT max(id) FROM history"));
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
}
