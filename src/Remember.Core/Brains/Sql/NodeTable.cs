namespace Remember.Core.Brains.Sql;

/// <summary>What a reader will ask for with a trail.</summary>
/// <param name="Levels">How many levels beneath it: none, one or all.</param>
/// <param name="NoValues">Whether it can do without a long value at the end of the trail.</param>
internal readonly record struct Lookahead(int Levels, int Limit = int.MaxValue, bool NoValues = false);

/// <summary>
/// The table <c>fact</c> on one connection, in SQL that SQLite and PostgreSQL both speak. A database supplies
/// <see cref="Query"/> and <see cref="Execute"/>, and overrides a step where it can save round trips.
/// </summary>
internal abstract partial class NodeTable
{
    /// <summary>In the order of <see cref="Row"/>'s members.</summary>
    public const string Columns = "id, parent, name, key, kind, value, head, length, expires";

    /// <summary>
    /// For many rows at once. A long scalar comes without its value, and with its bytes as its length, so that a page is
    /// bounded in bytes too. <see cref="WithValues"/> fetches the rest.
    /// </summary>
    public const string BriefColumns = $"id, parent, name, key, kind, CASE WHEN {IsLong} THEN NULL ELSE value END AS value, "
        + $"head, CASE WHEN {IsLong} THEN octet_length(value) ELSE length END AS length, expires";

    /// <summary>For a listing, which may have any number of rows: the same, without the text of records.</summary>
    public const string ListedColumns = $"id, parent, name, key, kind, CASE WHEN kind = 3 OR {IsLong} THEN NULL ELSE value END, "
        + $"head, CASE WHEN {IsLong} THEN octet_length(value) ELSE length END, expires";

    /// <summary>Holds for a row that <see cref="Row.IsContainer"/>.</summary>
    public const string IsContainer = "kind < 3";

    protected const string SelectBrief = $"SELECT {BriefColumns} FROM fact";
    protected const string Select = $"SELECT {Columns} FROM fact";

    /// <summary>Holds for a row that has not expired at the time <c>$2</c>.</summary>
    protected const string Unexpired = "(expires IS NULL OR expires > $2)";

    private const string IsLong = "kind >= 10 AND octet_length(value) > 2048";
    private const string ByName = "FROM fact WHERE parent = $1 AND name = $2";
    private const string SomeChildren = $"FROM fact WHERE parent = $1 AND {Unexpired} LIMIT $3";
    private const int PageSize = 256;

    /// <summary>The ids of all beneath the node <c>$1</c>, also in a damaged loop.</summary>
    private const string Beneath = $"""
        WITH RECURSIVE beneath(id, kind) AS (
            SELECT id, kind FROM fact WHERE parent = $1
            UNION ALL
            SELECT fact.id, fact.kind FROM beneath JOIN fact ON fact.parent = beneath.id
            WHERE beneath.{IsContainer} AND fact.id <> $1)
        SELECT id FROM beneath
        """;

    public abstract bool CaseSensitive { get; }

    /// <summary>The root and then the rows along a que, as far as they exist, expired or not.</summary>
    /// <param name="ahead">What comes next, for a database that does better to fetch it in the same statement.</param>
    /// <param name="known">Its first rows, if they have just been read. The list may be added to.</param>
    public virtual List<Row> Trail(Que que, Lookahead ahead, List<Row> known)
    {
        var trail = known.Count > 0 ? known : Query($"{Select} WHERE id = $1 AND parent = 0", Row.RootId);
        if (trail.Count == 0)
        {
            throw new FormatException("The root row is missing or damaged.");
        }

        for (int depth = trail.Count - 1; depth < que.Count; depth++)
        {
            var parent = trail[depth];
            if (parent.NameOfChild(que[depth], CaseSensitive) is not { } name
                || Child(parent, name, ahead.NoValues) is not { } child)
            {
                break;
            }

            trail.Add(child);
        }

        return trail;
    }

    public Row? Child(Row parent, string name, bool noValue = false) =>
        Query(noValue ? $"SELECT {BriefColumns} {ByName}" : $"SELECT {Columns} {ByName}", parent.Id, name)
            is [var row] ? row : null;

    /// <summary>The children that have one of these names, expired or not.</summary>
    public virtual List<Row> ChildrenNamed(Row parent, IEnumerable<string> names) =>
        [.. names.Select(name => Child(parent, name, noValue: true)).OfType<Row>()];

    /// <summary>The children that have not expired, in any order, with the <see cref="ListedColumns"/>.</summary>
    public virtual List<Row> Children(Row parent, DateTime now, int limit = int.MaxValue) =>
        Query($"SELECT {ListedColumns} {SomeChildren}", parent.Id, now.Ticks, (long)limit);

    /// <summary>The unexpired children of each of several rows, or null if there are more in all than the budget.</summary>
    /// <param name="withRecords">Whether to read the text of records.</param>
    public virtual List<Row>[]? ChildrenOfEach(IReadOnlyList<Row> parents, DateTime now, int budget, bool withRecords = true)
    {
        string sql = withRecords ? $"SELECT {BriefColumns} {SomeChildren}" : $"SELECT {ListedColumns} {SomeChildren}";
        var each = new List<Row>[parents.Count];
        for (int i = 0; i < each.Length && budget >= 0; i++)
        {
            each[i] = Query(sql, parents[i].Id, now.Ticks, budget + 1L);
            budget -= each[i].Count;
        }

        return budget >= 0 ? each : null;
    }

    /// <summary>The unexpired children in order, a page at a time. Only their ids are all held at once.</summary>
    public IEnumerable<List<Row>> Pages(Row parent, DateTime now)
    {
        // This gives all the children if they fit in one page, and else none: the index has them in the order of their names.
        var first = Query(
            $"{SelectBrief} WHERE parent = $1 AND {Unexpired} "
            + "LIMIT CASE WHEN EXISTS (SELECT 1 FROM fact WHERE parent = $1 LIMIT 1 OFFSET $3) THEN 0 ELSE $3 END",
            parent.Id, now.Ticks, (long)PageSize);
        bool isAll = first.Count > 0;
        first = Row.InOrder(isAll ? first : FirstChildren(parent, now));
        yield return first;
        if (!isAll)
        {
            // Asking for no other column lets the index alone answer.
            var ids = QueryIds("SELECT id FROM fact WHERE parent = $1 AND id > $2", parent.Id, first.LastOrDefault()?.Id ?? 0);
            ids.Sort();
            foreach (long[] page in ids.Chunk(PageSize))
            {
                yield return Row.InOrder(RowsWithIds(page, now));
            }
        }
    }

    /// <summary>The sibling before a row, or null for the first.</summary>
    /// <remarks>
    /// No index has siblings in order. So it looks among the rows with the next lower ids, and among all siblings, at more rows
    /// each time until one way succeeds. If the first way comes to the parent, the row is the first child.
    /// </remarks>
    public Row? Previous(Row row)
    {
        const string Nearby = "SELECT id FROM (SELECT id, parent FROM fact WHERE id < $1 ORDER BY id DESC LIMIT $2) AS nearby "
            + "WHERE $3 IN (id, parent) ORDER BY id DESC LIMIT 1";
        for (long most = 64; ; most *= 8)
        {
            var near = QueryIds(Nearby, row.Id, most, row.Parent);
            var ids = near.Count > 0 ? near : QueryIds("SELECT id FROM fact WHERE parent = $1 LIMIT $2", row.Parent, most);
            if (ids.Count < most)
            {
                long last = ids.Where(id => id < row.Id).DefaultIfEmpty().Max();
                return Query($"{SelectBrief} WHERE id = $1 AND parent = $2", last, row.Parent).SingleOrDefault();
            }
        }
    }

    /// <summary>Gives the unexpired children of any container at or beneath <paramref name="top"/>.</summary>
    public virtual Func<Row, List<Row>> Subtree(Row top, DateTime now) =>
        parent => Query($"{Select} WHERE parent = $1 AND {Unexpired}", parent.Id, now.Ticks);

    /// <summary>Fetches the long values that these rows lack. A row that has been deleted since stays without one.</summary>
    public Func<Row, Row> WithValues(IEnumerable<Row> rows)
    {
        long[] ids = [.. rows.Where(row => row.UnreadBytes > 0).Select(row => row.Id)];
        var whole = ids.Length == 0 ? null : RowsWithIds(ids, DateTime.MinValue, isBrief: false).ToDictionary(row => row.Id);
        return row => whole?.GetValueOrDefault(row.Id) ?? row;
    }

    /// <summary>Some rows whose deadline has passed, the root excepted.</summary>
    public List<Row> Expired(DateTime now) =>
        Query($"{SelectBrief} WHERE expires <= $1 AND parent <> 0 LIMIT 1000", now.Ticks);

    /// <summary>An id above every one given out before, since a map's order is the order of its children's ids.</summary>
    public abstract long NewId();

    /// <summary>Adds a row, at the latest before the next statement. Each database has its own quick way with many.</summary>
    public abstract void Insert(Row row);

    /// <summary>Changes what a row holds; its place and its key stay.</summary>
    public virtual void Update(Row row) => Execute(
        "UPDATE fact SET kind = $1, value = $2, head = $3, length = $4, expires = $5 WHERE id = $6",
        (long)row.Kind, row.Value, row.Head, (long)row.Length, row.Expires, row.Id);

    public virtual void UpdateAll(List<Row> rows) => rows.ForEach(Update);

    public void MoveElement(Row parent, string from, string to) =>
        Execute("UPDATE fact SET name = $1 WHERE parent = $2 AND name = $3", to, parent.Id, from);

    public void Rekey(Row row, string name, string key) =>
        Execute("UPDATE fact SET name = $1, key = $2 WHERE id = $3", name, key, row.Id);

    /// <summary>Gives a row another id, and so another place among its siblings, unless that id is taken.</summary>
    public bool TryRenumber(Row row, long id)
    {
        if (QueryIds("SELECT id FROM fact WHERE id = $1", id).Count > 0)
        {
            return false;
        }

        Execute("UPDATE fact SET id = $1 WHERE id = $2", id, row.Id);
        Execute("UPDATE fact SET parent = $1 WHERE parent = $2", id, row.Id);
        return true;
    }

    public virtual void DeleteBeneath(Row row)
    {
        if (row.IsContainer)
        {
            Execute($"DELETE FROM fact WHERE id IN ({Beneath})", row.Id);
        }
    }

    public void Delete(Row row)
    {
        DeleteBeneath(row);
        Execute("DELETE FROM fact WHERE id = $1", row.Id);
    }

    /// <summary>Deletes children by name, with all beneath them. Names that are not there are passed over.</summary>
    public virtual void DeleteChildren(Row parent, IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            if (Child(parent, name, noValue: true) is { } child)
            {
                Delete(child);
            }
        }
    }

    /// <summary>Runs a statement whose columns are longs, strings or bytes, and never null.</summary>
    public abstract List<object[]> QueryValues(string sql, params ReadOnlySpan<object?> arguments);

    /// <summary>Runs a statement, or queues it to run before the next query or the commit.</summary>
    public abstract void Execute(string sql, params ReadOnlySpan<object?> arguments);

    /// <summary>Any number of the very first children, if the database can find them without looking at the others.</summary>
    protected virtual List<Row> FirstChildren(Row parent, DateTime now) => [];

    /// <summary>Runs a statement that selects one number.</summary>
    protected abstract List<long> QueryIds(string sql, params ReadOnlySpan<object?> arguments);

    /// <summary>Runs a statement that selects <see cref="Columns"/>. Each argument is a long, a string or null.</summary>
    protected abstract List<Row> Query(string sql, params ReadOnlySpan<object?> arguments);

    /// <summary>Those of these rows that have not expired, in any order.</summary>
    private List<Row> RowsWithIds(long[] ids, DateTime now, bool isBrief = true) => Query(
        string.Intern($"{(isBrief ? SelectBrief : Select)} WHERE {Dialect.IsAmong("id", "$1")} AND {Unexpired}"),
        Dialect.SetOf(ids), now.Ticks);
}
