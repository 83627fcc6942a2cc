using Remember.Core.History;

namespace Remember.Core.Brains.Sql;

/// <summary>Reads facts from a table with a row for each node, touching only the rows on the way and those asked for.</summary>
internal abstract class SqlReader(NodeTable table, LeafBrain brain) : IReadSession
{
    private const long MostBytesListed = 4 << 20;

    private Que? _followed;
    private List<Row> _trail = [];

    /// <summary>The time by the database's clock. It is asked for only after a trail has been fetched.</summary>
    public abstract DateTime Now { get; }

    public ChangeLog? History => field ??= new ChangeLog(HistoryTable, brain.HistoryOptions!);

    protected abstract SqlHistory HistoryTable { get; }

    public ProbeResult Probe(Que que, bool withValue = true) => Checked(() =>
    {
        var (depth, row, deadline) = Follow(que, new Lookahead(Levels: 0, NoValues: !withValue));
        return new ProbeResult(depth, row.ToNode(deadline, withValue));
    });

    public Fact? Read(Que que) => Checked(() => Fetch(que));

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue) => Checked(() =>
    {
        var (depth, row, deadline) = Follow(que, new Lookahead(Levels: 1, limit));
        if (depth < que.Count || !row.IsContainer || IsStandIn(row))
        {
            return [];
        }

        var children = Row.InOrder(table.Children(row, Now, limit));
        long room = MostBytesListed;
        var whole = table.WithValues(children.TakeWhile(child => (room -= child.UnreadBytes) >= 0));
        return children.ConvertAll(child => ChildOf(row, whole(child), deadline));
    });

    public IEnumerable<Child> ListAmong(Que map, IEnumerable<string> keys)
    {
        var (_, row, deadline) = Follow(map);
        var named = IsStandIn(row) ? [] : table.ChildrenNamed(row, keys.Select(key => SqlText.NameOf(key, table.CaseSensitive)));
        return Checked(named.Where(child => !HasExpired(child)).Select(child => ChildOf(row, child, deadline)));
    }

    public (string Key, string? Previous, long RowId) PlaceOf(Que que, StringComparer keys)
    {
        var trail = Trail(que);
        var (map, row) = (trail[que.Count - 1], trail[que.Count]);
        return (map.KeyOf(row), KeyBefore(map, row), row.Id);
    }

    public (Que Way, long[] RowIds) Locate(Que que)
    {
        var rows = Trail(que)[..(Follow(que).Depth + 1)];
        return (new([.. rows.Zip(rows.Skip(1), (parent, child) => parent.KeyOf(child))]), [.. rows.Select(row => row.Id)]);
    }

    public IEnumerable<Visit> Walk(Que que) => Checked(WalkRows(que));

    public IEnumerable<Visit> Walk(Search search) => Follow(Que.Root).Row is var root && IsStandIn(root)
        ? Walk(Que.Root)
        : Checked(new RowSearch(table, Now).Walk(root, search));

    public TreeSize? Measure(Que que)
    {
        var (depth, row, _) = Follow(que, new Lookahead(Levels: 0, NoValues: true));
        return depth < que.Count ? null : IsStandIn(row) ? TreeSize.EmptyMap : table.Measure(row, Now);
    }

    public DiskUse? MeasureDisk() => table.MeasureDisk();

    public virtual void HoldSnapshot()
    {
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

        return IsStandIn(row) ? FactMap.Empty(table.CaseSensitive) : table.Read(row, Now);
    }

    /// <summary>The rows along a que, expired or not. One step asks several times, so the last answer is kept.</summary>
    protected List<Row> Trail(Que que, Lookahead ahead = default)
    {
        if (_followed is null || !_followed.StartsWith(que, StringComparer.Ordinal))
        {
            int shared = (_followed?.SharedWith(que, StringComparer.Ordinal) ?? -1) + 1;
            _trail = table.Trail(que, ahead, known: _trail[..Math.Min(shared, _trail.Count)]);
            _followed = _trail[^1].UnreadBytes > 0 ? null : que;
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

    protected string? KeyBefore(Row map, Row child) => table.Previous(child) is { } previous ? map.KeyOf(previous) : null;

    /// <summary>Whether this is the empty map that a reader gets in place of an expired root.</summary>
    private static bool IsStandIn(Row row) => ReferenceEquals(row, Row.EmptyRoot);

    private static Child ChildOf(Row parent, Row child, DateTime deadline) => new(parent.KeyOf(child), child.ToNode(deadline));

    private IEnumerable<Visit> WalkRows(Que que)
    {
        var (depth, row, _) = Follow(que);
        bool opens = depth == que.Count && row.IsContainer && !IsStandIn(row);
        foreach (var visit in opens ? new RowWalk(table, Now).Open(row, depth: 0, key: "") : Visit.Whole(Fetch(que)))
        {
            yield return visit;
        }
    }

    /// <summary>Reports damage that shows only as the rows are read.</summary>
    private IEnumerable<T> Checked<T>(IEnumerable<T> items)
    {
        using var each = items.GetEnumerator();
        Func<bool> moveNext = each.MoveNext;
        while (Checked(moveNext))
        {
            yield return each.Current;
        }
    }

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            throw Errors.StoreCorrupt(brain.Location!, error.Message.TrimEnd('.'), error);
        }
    }
}
