namespace Remember.Core.Brains.Sql;

// Searching and measuring. A statement that is put together is interned, since a connection may know it by reference.
internal abstract partial class NodeTable
{
    private const string BytesOfValue = "CASE WHEN fact.kind < 10 THEN 0 ELSE coalesce(octet_length(fact.value), 0) END";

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

    /// <summary>Both databases know the length of a value without reading it.</summary>
    public TreeSize Measure(Row top, DateTime now)
    {
        string sql = $"""
            WITH RECURSIVE beneath(id, kind, depth, bytes) AS (
                SELECT id, kind, 0, {BytesOfValue} FROM fact WHERE id = $1
                UNION ALL
                SELECT fact.id, fact.kind, depth + 1, coalesce(octet_length(fact.key), 0) + {BytesOfValue}
                FROM {Dialect.ChildrenOfBeneath} WHERE beneath.kind < 10 AND {Unexpired})
            SELECT count(CASE depth WHEN 1 THEN 1 END), count(*), coalesce(sum(bytes), 0) FROM beneath
            """;
        object[] sums = QueryValues(string.Intern(sql), top.Id, now.Ticks)[0];
        return new TreeSize((long)sums[0], (long)sums[1], (long)sums[2]);
    }

    public abstract DiskUse MeasureDisk();
}
