using Remember.Core.Brains.Sql;

namespace Remember.Sqlite;

/// <summary>Makes a new file into a store, migrates an old store, and tells a store from any other file.</summary>
internal static class SqliteSchema
{
    /// <summary>"RMBR" in ASCII.</summary>
    private const long ApplicationId = 0x524D4252;

    private static readonly long EpochTicks = DateTime.UnixEpoch.Ticks;

    private static string View => $"""
        CREATE VIEW memory (que, type, value, expires) AS
        WITH RECURSIVE tree (id, que, kind, head, content, expires) AS (
            SELECT 0, NULL, 0, 0, NULL, NULL
            UNION ALL
            SELECT fact.id,
                CASE tree.id WHEN 0 THEN '[]' ELSE json_insert(tree.que, '$[#]', coalesce(fact.key, fact.name - tree.head)) END,
                fact.kind, fact.head, fact.value, (fact.expires - {EpochTicks}) / 1e7
            FROM tree JOIN fact ON fact.parent = tree.id
            WHERE fact.expires IS NULL OR (fact.expires - {EpochTicks}) / 1e7 > (julianday('now') - 2440587.5) * 86400
            UNION ALL
            SELECT NULL, json_insert(que, '$[#]', key), {RecordText.KindSql("type", "CAST(value AS text)")}, 0,
                {RecordText.ValueSql("type", "CAST(value AS text)")}, NULL
            FROM tree, json_each(CASE WHEN kind IN ({Row.RecordKind}, {SqlFormat.ListInRecord}) THEN content END)
            WHERE key <> char(1))
        SELECT que, {SqlFormat.KindName("kind")},
            CASE kind WHEN {Row.RecordKind} THEN (SELECT value FROM json_each(content) WHERE key = char(1))
                WHEN {SqlFormat.ListInRecord} THEN NULL ELSE content END,
            datetime(expires, 'unixepoch')
        FROM tree WHERE kind <> 0
        """;

    /// <summary>The format of the store in the file, or null if the file is still blank. Nothing is written.</summary>
    public static SqlFormat? Inspect(SqliteLink link)
    {
        long application = link.Number("PRAGMA application_id");
        if (application == 0 && link.Number("SELECT count(*) FROM sqlite_schema") == 0)
        {
            return null;
        }

        if (application != ApplicationId)
        {
            throw Errors.StoreCorrupt(link.Path, "it is some other program's SQLite database");
        }

        long version = SqlFormat.CheckVersion(link.Path, link.Number("PRAGMA user_version"));
        return new SqlFormat(version, link.Number("SELECT value FROM setting WHERE name = 'case_sensitive'") != 0);
    }

    /// <summary>Makes the store, unless another process has just done so.</summary>
    public static SqlFormat Create(SqliteLink link, bool caseSensitive)
    {
        link.Execute("BEGIN IMMEDIATE");
        var existing = Inspect(link);
        if (existing is null)
        {
            Array.ForEach(Statements(caseSensitive), link.ExecuteOnce);
        }

        link.Execute("COMMIT");
        return existing ?? new SqlFormat(SqlFormat.Current, caseSensitive);
    }

    /// <summary>Brings format 1 to format 2, in the open transaction. No row of a value is read or written.</summary>
    public static void Migrate(SqliteNodeTable table)
    {
        var link = table.Link;
        link.ExecuteOnce("DROP VIEW IF EXISTS memory");
        link.ExecuteOnce("ALTER TABLE node RENAME TO fact");
        link.ExecuteOnce(View);
        link.ExecuteOnce(SqliteHistory.Table);
        link.ExecuteOnce(SqliteHistory.Index);
        link.ExecuteOnce($"PRAGMA user_version = {SqlFormat.Current}");
    }

    private static string[] Statements(bool caseSensitive) =>
    [
        $"PRAGMA application_id = {ApplicationId}",
        $"PRAGMA user_version = {SqlFormat.Current}",
        "CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
        $"INSERT INTO setting VALUES ('case_sensitive', '{(caseSensitive ? 1 : 0)}')",

        // The value comes last, so that a large one is not in the way of the other columns.
        """
        CREATE TABLE fact (
            id INTEGER PRIMARY KEY,
            parent INTEGER NOT NULL,
            name TEXT NOT NULL,
            kind INTEGER NOT NULL,
            head INTEGER NOT NULL,
            length INTEGER NOT NULL,
            expires INTEGER,
            key TEXT,
            value TEXT)
        """,
        "CREATE UNIQUE INDEX node_child ON fact (parent, name)",
        "CREATE INDEX node_expiry ON fact (expires) WHERE expires IS NOT NULL",
        $"INSERT INTO fact (id, parent, name, kind, head, length) VALUES ({Row.RootId}, 0, '', {Row.MapKind}, 0, 0)",
        View,
        SqliteHistory.Table,
        SqliteHistory.Index,
    ];
}
