using System.Text.Json;
using Microsoft.Data.Sqlite;
using Remember.Core.Brains.Sql;
using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>The nodes of a store, through one connection.</summary>
internal sealed class SqliteNodeTable(SqliteLink link, SqlFormat format) : NodeTable
{
    /// <summary>Starting a statement costs about as much as inserting a row, so a large write sends this many in each.</summary>
    private const int RowsAtOnce = 50;

    private static readonly string InsertOne = SqliteRows.Statement(1);
    private static readonly string InsertMany = SqliteRows.Statement(RowsAtOnce);

    private readonly List<Row> _unsent = [];
    private long? _lastId;

    public SqliteLink Link => link;

    public override bool CaseSensitive => format.CaseSensitive;

    /// <summary>Whether the store has yet to be migrated. It is then only read.</summary>
    public bool IsFormat1 { get; private set; } = format.Version == 1;

    /// <summary>SQLite has no arrays, so a set is passed as JSON.</summary>
    public override SqlDialect Dialect => field ??= new(
        ChildrenOfBeneath: "beneath JOIN fact ON fact.parent = beneath.id",
        IsAmong: (expression, parameter) => $"{expression} IN (SELECT value FROM json_each({parameter}))",
        SetOf: members => $"[{string.Join(',', members.Cast<object>().Select(AsJson))}]",
        Lower: column => $"lower({column})",
        IsNotAscii: column => $"{column} GLOB '*[^ -~]*'",
        FieldOf: (json, key) => $"({json} -> ('$.\"' || {key} || '\"'))");

    /// <summary>
    /// Starts a write transaction, or returns false if another writer has one. Until it ends nobody else can add a row, so ids
    /// need no coordination.
    /// </summary>
    public bool TryBeginWrite()
    {
        _lastId = null;
        if (!link.TryExecute("BEGIN IMMEDIATE"))
        {
            return false;
        }

        NoticeMigration();
        return true;
    }

    public void BeginRead()
    {
        link.Execute("BEGIN");
        NoticeMigration();
    }

    public override long NewId()
    {
        _lastId ??= link.Number("SELECT max(id) FROM fact");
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

    /// <summary>
    /// Many rows are deleted and inserted again. If each grew a little in its place, SQLite would split page after page, and
    /// could leave a third of the file empty.
    /// </summary>
    public override void UpdateAll(List<Row> rows)
    {
        int bulk = rows.Count - (rows.Count % RowsAtOnce);
        Row Named(Row row) => row.Key is { } key ? row with { Name = SqlText.NameOf(SqlText.Decode(key), CaseSensitive) } : row;
        foreach (var some in rows.Take(bulk).Select(Named).Chunk(RowsAtOnce))
        {
            object ids = Dialect.SetOf(Array.ConvertAll(some, row => row.Id));
            Execute("DELETE FROM fact WHERE id IN (SELECT value FROM json_each($1))", ids);
            SqliteRows.Insert(link, InsertMany, [.. some]);
        }

        base.UpdateAll(rows[bulk..]);
    }

    /// <summary>Sends the rows that did not fill a statement. It gives the link, for any other statement.</summary>
    public SqliteLink Flushed()
    {
        foreach (var row in _unsent)
        {
            SqliteRows.Insert(link, InsertOne, [row]);
        }

        _unsent.Clear();
        return link;
    }

    public void RollBack()
    {
        _unsent.Clear();
        link.RollBack();
    }

    public override DiskUse MeasureDisk() => new(
        ((string[])["", "-wal", "-shm", "-journal"]).Sum(side => PrivateFiles.Length(link.Path + side)),
        link.Number("PRAGMA freelist_count") * link.Number("PRAGMA page_size"));

    public override List<object[]> QueryValues(string sql, params ReadOnlySpan<object?> arguments) =>
        Flushed().Query(Spelt(sql), Values, arguments);

    protected override List<Row> Query(string sql, params ReadOnlySpan<object?> arguments) =>
        Flushed().Query(Spelt(sql), SqliteRows.Read, arguments);

    protected override List<long> QueryIds(string sql, params ReadOnlySpan<object?> arguments) =>
        Flushed().Query(Spelt(sql), static row => row.GetInt64(0), arguments);

    /// <summary>A child's id is above its parent's, and those that were written with the parent follow it closely.</summary>
    protected override List<Row> FirstChildren(Row parent, DateTime now) => Query(
        $"SELECT * FROM ({SelectBrief} WHERE id > $1 ORDER BY id LIMIT 256) WHERE parent = $1 AND {Unexpired}",
        parent.Id, now.Ticks);

    public override void Execute(string sql, params ReadOnlySpan<object?> arguments) =>
        Flushed().Execute(Spelt(sql), arguments);

    private void NoticeMigration() => IsFormat1 = IsFormat1 && link.Number("PRAGMA user_version") == 1;

    private string Spelt(string sql) => IsFormat1 ? SqlFormat.InFormat1(sql) : sql;

    private static object[] Values(SqliteDataReader row)
    {
        object[] values = new object[row.FieldCount];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = row.GetValue(i) is var value and not DBNull ? value : 0L;
        }

        return values;
    }

    private static string AsJson(object member) =>
        member is string text ? $"\"{JsonEncodedText.Encode(text)}\"" : ScalarText.Format(member);
}
