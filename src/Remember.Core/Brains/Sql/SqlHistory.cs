using System.Globalization;
using Remember.Core.History;

namespace Remember.Core.Brains.Sql;

/// <summary>The table <c>history</c>, a row a record, in SQL that SQLite and PostgreSQL both speak.</summary>
internal abstract partial class SqlHistory(NodeTable table, string location) : IHistoryStorage
{
    protected const string SelectSettings = "SELECT name, value FROM setting WHERE name LIKE 'history%'";
    protected const string InsertRecord =
        "INSERT INTO history (id, start, time, size, path, step) VALUES ($1, $2, $3, $4, $5, $6)";

    private const string GapsName = "dropped_changes";
    private const string SelectRecords = "SELECT id, start, time, step FROM history";

    /// <summary>What a row and its entry in the index take besides the record and the path.</summary>
    private const int Overhead = 64;

    /// <summary>Deeper keys are left out of the index, whose entries must be short.</summary>
    private const int KeysInPath = 16;

    /// <summary>The SQL for a record's path.</summary>
    protected virtual string PathColumn => "path";

    public virtual Dictionary<string, long> ReadSettings() => Settings(Query(SelectSettings));

    public void WriteSetting(string name, long value) => WriteSetting(name, SqlText.NameOf(value));

    public Dictionary<string, long> ReadGaps() => Checked(() =>
        Query("SELECT value FROM setting WHERE name = $1", GapsName) is [[string text]]
            ? text.Split(' ').Select(gap => gap.Split(':')).ToDictionary(gap => gap[0], gap => Number(gap[^1]))
            : GapsOfFormat1());

    public void WriteGaps(Dictionary<string, long> gaps) =>
        WriteSetting(GapsName, string.Join(' ', gaps.Select(gap => $"{gap.Key}:{SqlText.NameOf(gap.Value)}")));

    public abstract long NewId();

    public long Add(HistoryRecord record)
    {
        string path = Paths(record.Shared)[^1];
        byte[] bytes = RecordBytes.Write(record);
        long size = Overhead + (2 * path.Length) + bytes.Length + record.Edits.Sum(edit => edit.Detached?.Size ?? 0);
        Insert(record.Id, record.LocalChangeId, record.Time.Ticks, size, path, bytes);
        return size;
    }

    public virtual void Postdate(long start, DateTime time) =>
        Execute("UPDATE history SET time = $1 WHERE id > $2 AND start = $2", time.Ticks, start);

    /// <summary>
    /// The index gives all of a que's ids, however few are wanted. So the newest records are read in their order first, for as
    /// long as the que has some among them.
    /// </summary>
    public IEnumerable<HistoryRecord> Near(Que que, Func<long> below)
    {
        var (paths, next) = (Paths(que), long.MaxValue);
        string newest = string.Intern($"""
            SELECT id, start, time,
                CASE WHEN substr($1, 1, length({PathColumn})) = substr({PathColumn}, 1, length($1)) THEN step END
            FROM history WHERE id < $2 ORDER BY id DESC LIMIT 16
            """);
        for (bool hasFound = true; hasFound;)
        {
            var page = Query(newest, paths[^1], Math.Min(next, below()));
            if (page.Count == 0)
            {
                yield break;
            }

            var near = page.FindAll(row => row[3] is byte[]);
            (next, hasFound) = ((long)page[^1][0], near.Count > 0);
            foreach (object[] row in near.Where(row => (long)row[0] < below()))
            {
                yield return ToRecord(row);
            }
        }

        foreach (object[] row in ByIndex(paths, () => Math.Min(next, below())))
        {
            yield return ToRecord(row);
        }
    }

    public long Size(long exceptStart) =>
        (long)Query("SELECT CAST(coalesce(sum(size), 0) AS bigint) FROM history WHERE start <> $1", exceptStart)[0][0];

    public IEnumerable<RecordStub> OldestFirst()
    {
        string sql = string.Intern(
            $"SELECT id, start, time, size, substr({PathColumn}, 1, 8) FROM history WHERE id > $1 ORDER BY id LIMIT 1000");
        for (var page = Query(sql, 0L); page.Count > 0; page = Query(sql, page[^1][0]))
        {
            foreach (object[] row in page)
            {
                yield return new RecordStub((long)row[0], (long)row[1], Time(row[2]), (long)row[3], (string)row[4]);
            }
        }
    }

    public virtual bool LockForDropping(bool wait) => true;

    public bool Drop(IEnumerable<long>? ids)
    {
        foreach (var (from, to) in ids?.Select(id => (id, id)) ?? [(0, long.MaxValue)])
        {
            Execute("DELETE FROM history WHERE id BETWEEN $1 AND $2", from, to);
        }

        return CollectLeftovers();
    }

    protected static Dictionary<string, long> Settings(List<object[]> rows)
    {
        var settings = new Dictionary<string, long>(rows.Count);
        foreach (object[] row in rows)
        {
            if (long.TryParse((string)row[1], NumberStyles.None, CultureInfo.InvariantCulture, out long value))
            {
                settings[(string)row[0]] = value;
            }
        }

        return settings;
    }

    protected virtual void Insert(long id, long start, long time, long size, string path, byte[] record) =>
        Execute(InsertRecord, id, start, time, size, path, record);

    /// <summary>The ids of the records at, above or beneath a path that are not in the index yet.</summary>
    protected virtual List<object[]> Unindexed(string path) => [];

    protected virtual List<object[]> Query(string sql, params object[] arguments) => table.QueryValues(sql, arguments);

    protected virtual void Execute(string sql, params object[] arguments) => table.Execute(sql, arguments);

    /// <summary>What the index has for the root and for each que on the way to this one: eight hex digits a key.</summary>
    private static List<string> Paths(Que que)
    {
        List<string> paths = [""];
        foreach (string key in que.Take(Math.Min(que.Count, KeysInPath)))
        {
            paths.Add(paths[^1] + Gaps.GroupOf(new Que(key)));
        }

        return paths;
    }

    private static DateTime Time(object ticks) => new((long)ticks, DateTimeKind.Utc);

    private static long Number(string text) => long.Parse(text, NumberStyles.None, CultureInfo.InvariantCulture);

    private void WriteSetting(string name, string value) =>
        Execute("INSERT INTO setting VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET value = excluded.value", name, value);

    /// <summary>Format 1 has a time for each key in the record 1, or else one for all. The next drop replaces them.</summary>
    private Dictionary<string, long> GapsOfFormat1() =>
        Query("SELECT value FROM setting WHERE name = 'history_dropped_until'") is not [[string forAll]] ? []
        : Query($"{SelectRecords} WHERE id = 1") is [var first]
        ? ToRecord(first).Edits[0].Before!.Children.ToDictionary(pair => pair.Key, pair => (long)((Scalar)pair.Value).Value!)
        : new() { [""] = Number(forAll) };

    /// <summary>An undo wants only the newest few, so those come first. The + 0 keeps the database to the index.</summary>
    private IEnumerable<object[]> ByIndex(List<string> paths, Func<long> below)
    {
        const string Newest = "AND id + 0 < $1 ORDER BY id + 0 DESC LIMIT $2";
        long next = long.MaxValue;
        foreach (int most in (int[])[16, int.MaxValue])
        {
            object[] page = [Math.Min(next, below()), (long)most];
            var rows = paths.SkipLast(1)
                .SelectMany(above => Query($"SELECT id FROM history WHERE path = $3 {Newest}", [.. page, above]))
                .Concat(Query($"SELECT id FROM history WHERE path >= $3 AND path < $3 || 'g' {Newest}", [.. page, paths[^1]]))
                .Concat(Unindexed(paths[^1]));
            long[] ids = [.. rows.Select(row => (long)row[0]).Where(id => id < (long)page[0]).OrderDescending().Take(most)];
            foreach (object[] row in ids.Where(id => id < below()).SelectMany(id => Query($"{SelectRecords} WHERE id = $1", id)))
            {
                yield return row;
            }

            if (ids.Length < most)
            {
                yield break;
            }

            next = ids[^1];
        }
    }

    private HistoryRecord ToRecord(object[] row) =>
        Checked(() => RecordBytes.Read((long)row[0], (long)row[1], Time(row[2]), (byte[])row[3]));

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FormatException or IOException or OverflowException or ArgumentException)
        {
            throw Errors.StoreCorrupt(
                location, "its history cannot be read (Optimize-MemoryStore -ClearHistory deletes it)", error);
        }
    }
}
