namespace Remember.Core.Sql;

/// <summary>What a reader will ask for beneath a trail: how many levels (none, one or all), and how many children.</summary>
internal readonly record struct Lookahead(int Levels, int Limit = int.MaxValue);

/// <summary>
/// The table of nodes on one connection, in SQL that SQLite and PostgreSQL both speak. A database supplies
/// <see cref="Query"/> and <see cref="Execute"/>, and overrides a step where it can save round trips. Parameters
/// first appear in the order of their numbers, which is how SQLite counts them.
/// </summary>
internal abstract class NodeTable
{
    /// <summary>In the order of <see cref="Row"/>'s members.</summary>
    public const string Columns = "id, parent, name, key, kind, value, head, length, expires";

    private const string Select = $"SELECT {Columns} FROM node";

    /// <summary>The ids of all beneath the node <c>$1</c>. Only kinds under 10 have children.</summary>
    private const string Beneath = """
        WITH RECURSIVE beneath(id, kind) AS (
            SELECT id, kind FROM node WHERE parent = $1
            UNION ALL
            SELECT node.id, node.kind FROM beneath JOIN node ON node.parent = beneath.id WHERE beneath.kind < 10)
        SELECT id FROM beneath
        """;

    public abstract bool CaseSensitive { get; }

    /// <summary>The root and then the rows along a que, as far as they exist, expired or not.</summary>
    /// <param name="que">The way to go.</param>
    /// <param name="ahead">What comes next, for a database that does better to fetch it in the same statement.</param>
    public virtual List<Row> Trail(Que que, Lookahead ahead)
    {
        var trail = Query($"{Select} WHERE id = $1", Row.RootId);
        if (trail.Count == 0)
        {
            throw new FormatException("The root row is missing.");
        }

        for (int depth = 0; depth < que.Count; depth++)
        {
            var parent = trail[depth];
            if (parent.NameOfChild(que[depth], CaseSensitive) is not { } name || Child(parent, name) is not { } child)
            {
                break;
            }

            trail.Add(child);
        }

        return trail;
    }

    public Row? Child(Row parent, string name) =>
        Query($"{Select} WHERE parent = $1 AND name = $2", parent.Id, name) is [var row] ? row : null;

    /// <summary>The children that have not expired, in any order.</summary>
    public virtual List<Row> Children(Row parent, DateTime now, int limit = int.MaxValue) => limit == int.MaxValue
        ? Query($"{Select} WHERE parent = $1 AND (expires IS NULL OR expires > $2)", parent.Id, now.Ticks)
        : Query($"{Select} WHERE parent = $1 AND (expires IS NULL OR expires > $2) LIMIT $3", parent.Id, now.Ticks, (long)limit);

    /// <summary>Gives the <see cref="Children"/> of any container at or beneath <paramref name="top"/>.</summary>
    public virtual Func<Row, List<Row>> Subtree(Row top, DateTime now) => parent => Children(parent, now);

    /// <summary>Some rows whose deadline has passed, the root excepted.</summary>
    public List<Row> Expired(DateTime now) => Query($"{Select} WHERE expires <= $1 AND parent <> 0 LIMIT 1000", now.Ticks);

    /// <summary>An id above every one given out before, since a map's order is the order of its children's ids.</summary>
    public abstract long NewId();

    /// <summary>Adds a row, at the latest before the next statement. Each database has its own quick way with many.</summary>
    public abstract void Insert(Row row);

    /// <summary>Changes what a row holds; its place and its key stay.</summary>
    public void Update(Row row) => Execute(
        "UPDATE node SET kind = $1, value = $2, head = $3, length = $4, expires = $5 WHERE id = $6",
        (long)row.Kind, row.Value, row.Head, (long)row.Length, row.Expires, row.Id);

    public void Rename(Row parent, string from, string to) =>
        Execute("UPDATE node SET name = $1 WHERE parent = $2 AND name = $3", to, parent.Id, from);

    public virtual void DeleteBeneath(Row row)
    {
        if (row.IsContainer)
        {
            Execute($"DELETE FROM node WHERE id IN ({Beneath})", row.Id);
        }
    }

    public void Delete(Row row)
    {
        DeleteBeneath(row);
        Execute("DELETE FROM node WHERE id = $1", row.Id);
    }

    /// <summary>Deletes children by name, with all beneath them. Names that are not there are passed over.</summary>
    public virtual void DeleteChildren(Row parent, IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            if (Child(parent, name) is { } child)
            {
                Delete(child);
            }
        }
    }

    /// <summary>Runs a statement that selects <see cref="Columns"/>. Each argument is a long, a string or null.</summary>
    protected abstract List<Row> Query(string sql, params ReadOnlySpan<object?> arguments);

    /// <summary>Runs a statement, or queues it to run before the next query or the commit.</summary>
    protected abstract void Execute(string sql, params ReadOnlySpan<object?> arguments);
}
