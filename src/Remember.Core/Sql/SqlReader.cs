using System.Globalization;
using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Sql;

/// <summary>Reads facts from a table with a row for each node, touching only the rows on the way and those asked for.</summary>
internal abstract class SqlReader(NodeTable table, LeafBrain brain) : IReadSession
{
    private Que? _followed;
    private List<Row> _trail = [];

    /// <summary>The time by the database's clock. It is asked for only after a trail has been fetched.</summary>
    public abstract DateTime Now { get; }

    public ProbeResult Probe(Que que)
    {
        try
        {
            var (depth, row, deadline) = Follow(que);
            return new ProbeResult(depth, row.ToNode(deadline));
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(error);
        }
    }

    public Fact? Read(Que que)
    {
        try
        {
            return Fetch(que);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(error);
        }
    }

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue)
    {
        try
        {
            var (depth, row, deadline) = Follow(que, new Lookahead(Levels: 1, limit));
            if (depth < que.Count || !row.IsContainer || IsStandIn(row))
            {
                return [];
            }

            var children = InOrder(table.Children(row, Now, limit));
            return children.ConvertAll(child => new Child(KeyOf(row, child), child.ToNode(deadline)));
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(error);
        }
    }

    public abstract void Dispose();

    /// <summary>The work of <see cref="Read"/>, for a database that knows a shorter way.</summary>
    protected virtual Fact? Fetch(Que que)
    {
        var (depth, row, _) = Follow(que, new Lookahead(Levels: int.MaxValue));
        if (depth < que.Count)
        {
            return null;
        }

        if (!row.IsContainer)
        {
            return row.ToScalar();
        }

        return Assemble(row, IsStandIn(row) ? _ => [] : table.Subtree(row, Now));
    }

    /// <summary>The rows along a que, expired or not. One step asks several times, so the last answer is kept.</summary>
    protected List<Row> Trail(Que que, Lookahead ahead = default)
    {
        if (_followed is null || !_followed.StartsWith(que, StringComparer.Ordinal))
        {
            _trail = table.Trail(que, ahead);
            _followed = que;
        }

        return _trail;
    }

    /// <summary>To be called whenever the rows may have changed.</summary>
    protected void ForgetTrail() => _followed = null;

    /// <summary>The last row along a que that a reader sees, with the earliest deadline on the way.</summary>
    protected (int Depth, Row Row, DateTime Deadline) Follow(Que que, Lookahead ahead = default)
    {
        var trail = Trail(que, ahead);
        var deadline = Fact.Never;
        int seen = 0;
        for (; seen < trail.Count && seen <= que.Count && !HasExpired(trail[seen]); seen++)
        {
            deadline = Expiry.Earlier(deadline, trail[seen].Deadline);
        }

        return seen == 0 ? (0, Row.EmptyRoot, deadline) : (seen - 1, trail[seen - 1], deadline);
    }

    protected bool HasExpired(Row row) => row.Expires is not null && Expiry.HasPassed(row.Deadline, Now);

    /// <summary>Whether this is the empty map that a reader gets in place of an expired root.</summary>
    private static bool IsStandIn(Row row) => ReferenceEquals(row, Row.EmptyRoot);

    private static bool IsDamage(Exception error) => error is FormatException or OverflowException or ArgumentException;

    private static string KeyOf(Row parent, Row child) => parent.Kind == Row.ListKind
        ? SqlText.NameOf(long.Parse(child.Name, CultureInfo.InvariantCulture) - parent.Head)
        : SqlText.Decode(child.Key ?? throw new FormatException("A map's child has no key."));

    private static List<Row> InOrder(List<Row> children)
    {
        // An element keeps its id when it is replaced or moved up, and new ones come last, so ids order lists too.
        children.Sort(static (one, other) => one.Id.CompareTo(other.Id));
        return children;
    }

    private MemoryException Damaged(Exception error) => Errors.StoreCorrupt(brain.Location!, error.Message.TrimEnd('.'), error);

    private Fact Assemble(Row row, Func<Row, List<Row>> childrenOf)
    {
        if (!row.IsContainer)
        {
            return row.ToScalar();
        }

        var children = InOrder(childrenOf(row));
        if (row.Kind == Row.ListKind)
        {
            var elements = new Fact[children.Count];
            for (int i = 0; i < elements.Length; i++)
            {
                elements[i] = Assemble(children[i], childrenOf);
            }

            return new FactList(elements).WithDeadline(row.Deadline);
        }

        var pairs = new KeyValuePair<string, Fact>[children.Count];
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] = new(KeyOf(row, children[i]), Assemble(children[i], childrenOf));
        }

        string? typeName = row.Value is null ? null : SqlText.Decode(row.Value);
        return new FactMap(pairs, table.CaseSensitive, typeName).WithDeadline(row.Deadline);
    }
}
