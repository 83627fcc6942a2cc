namespace Remember.Core.Brains.Sql;

// Searching and measuring. A statement that is put together is interned, since a connection may know it by reference.
internal abstract partial class NodeTable
{
    // A record's row has its size in the columns that only a list needs otherwise.
    private const string Nodes = "CASE fact.kind WHEN 3 THEN fact.length ELSE 1 END";
    private const string Bytes = $"CASE WHEN fact.{IsContainer} THEN 0 WHEN fact.kind = 3 THEN fact.head "
        + "ELSE coalesce(octet_length(fact.value), 0) END";

    public abstract SqlDialect Dialect { get; }

    /// <summary>The unexpired rows that a filter lets through, in any order, or null if there are too many.</summary>
    public List<Row>? Filtered(RowFilter filter, DateTime now, int most)
    {
        object?[] arguments = [.. filter.Arguments, most + 1L];
        var rows = Query(string.Intern($"{SelectBrief} WHERE {filter.Sql} LIMIT ${arguments.Length}"), arguments);
        return rows.Count <= most ? rows.FindAll(row => !Expiry.HasPassed(row.Deadline, now)) : null;
    }

    /// <summary>The same in order, a page at a time. Only their ids are all held at once.</summary>
    public IEnumerable<Row> FilteredInPages(RowFilter filter, DateTime now, int pageSize)
    {
        var ids = QueryIds(string.Intern($"SELECT id FROM fact WHERE {filter.Sql}"), filter.Arguments);
        ids.Sort();
        return ids.Chunk(pageSize).SelectMany(page => Row.InOrder(RowsWithIds(page, now)));
    }

    /// <summary>The elements that have this text, and those whose text does not tell: fractions and protected values.</summary>
    public List<Row> Alike(Row list, string text) => Query(
        $"{Select} WHERE parent = $1 AND (value = $2 OR kind BETWEEN 40 AND 43 OR value LIKE '{Envelope.Start}%')",
        list.Id, text);

    /// <summary>Adds up all beneath a map or list. Both databases know the length of a value without reading it.</summary>
    public TreeSize Measure(Row top, DateTime now)
    {
        string sql = $"""
            WITH RECURSIVE beneath(id, kind, depth, nodes, bytes) AS (
                SELECT id, kind, 0, {Nodes}, {Bytes} FROM fact WHERE id = $1
                UNION ALL
                SELECT fact.id, fact.kind, depth + 1, {Nodes}, coalesce(octet_length(fact.key), 0) + {Bytes}
                FROM {Dialect.ChildrenOfBeneath} WHERE beneath.{IsContainer} AND {Unexpired})
            SELECT count(CASE depth WHEN 1 THEN 1 END), sum(nodes), CAST(sum(bytes) AS bigint) FROM beneath
            """;
        object[] sums = QueryValues(string.Intern(sql), top.Id, now.Ticks)[0];
        return new TreeSize((long)sums[0], (long)sums[1], (long)sums[2]);
    }

    public bool HasProtectedBeneath(Row top) => QueryIds(
        string.Intern($"""
            WITH RECURSIVE beneath(id, kind, found) AS (
                SELECT id, kind, FALSE FROM fact WHERE id = $1
                UNION ALL
                SELECT fact.id, fact.kind, fact.value LIKE '%{Envelope.Start}%'
                FROM {Dialect.ChildrenOfBeneath} WHERE beneath.{IsContainer} AND fact.id <> $1
                    AND (fact.{IsContainer} OR fact.value LIKE '%{Envelope.Start}%'))
            SELECT id FROM beneath WHERE found LIMIT 1
            """),
        top.Id).Count > 0;

    public abstract DiskUse MeasureDisk();
}
