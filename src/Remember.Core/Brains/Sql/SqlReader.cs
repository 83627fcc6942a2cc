using System.Diagnostics.CodeAnalysis;
using Remember.Core.History;

namespace Remember.Core.Brains.Sql;

/// <summary>
/// Reads facts from a table, touching only the rows on the way and those asked for. Where a que leads into a record, the rest of
/// it is followed in memory.
/// </summary>
internal abstract class SqlReader(NodeTable table, LeafBrain brain) : IReadSession
{
    private const long MostBytesListed = 4 << 20;

    private Que? _followed;
    private List<Row> _trail = [];
    private (Row Row, Fact Fact)? _unpacked;

    /// <summary>The time by the database's clock. It is asked for only after a trail has been fetched.</summary>
    public abstract DateTime Now { get; }

    public ChangeLog? History => field ??= new ChangeLog(HistoryTable, brain.HistoryOptions!);

    protected abstract SqlHistory HistoryTable { get; }

    public ProbeResult Probe(Que que, bool withValue = true) => Checked(() =>
    {
        var (depth, row, deadline) = Follow(que, new Lookahead(Levels: 0, NoValues: !withValue));
        if (row.IsRecord && depth < que.Count)
        {
            var inner = Inside(row, deadline).Probe(que.Skip(depth));
            return inner with { Depth = depth + inner.Depth };
        }

        return new ProbeResult(depth, row.ToNode(deadline, withValue));
    });

    public Fact? Read(Que que) => Checked(() => Fetch(que));

    /// <summary>A large map may not fit in memory, so only the parts that have protected values are kept.</summary>
    public Fact? ReadProtected(Que que)
    {
        var row = Follow(que).Row;
        if (!row.IsContainer)
        {
            return row.Value?.Contains(Envelope.Start, StringComparison.Ordinal) == true ? Read(que) : null;
        }

        if (IsStandIn(row) || !table.HasProtectedBeneath(row))
        {
            return null;
        }

        var (found, path) = ((Fact)FactMap.Empty(table.CaseSensitive), new List<string>());
        foreach (var visit in row.Kind == Row.ListKind ? Visit.Whole(Read(que)) : Walk(que))
        {
            path.RemoveRange(visit.Depth, path.Count - visit.Depth);
            path.Add(visit.Key);
            if (Envelope.IsIn(visit.Fact))
            {
                found = found.Put(new([.. path.Skip(1)]), visit.Fact, table.CaseSensitive);
            }
        }

        return found;
    }

    public IEnumerable<Fact> ReadAlike(Que list, Scalar value) =>
        value.Value is string or int or long or Guid && Follow(list) is (var depth, { Kind: Row.ListKind } row, _)
        && depth == list.Count
            ? Checked(table.Alike(row, Row.For(value, 0, 0, "", null).Value!).Select(each => each.ToFact(table.CaseSensitive)))
            : (Read(list) as FactList)?.Elements ?? [];

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue) => Checked(() =>
    {
        var (depth, row, deadline) = Follow(que, new Lookahead(Levels: 1, limit));
        if (row.IsRecord)
        {
            return Inside(row, deadline).List(que.Skip(depth), limit);
        }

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
        var (depth, row, deadline) = Follow(map);
        if (row.IsRecord)
        {
            return Inside(row, deadline).ListAmong(map.Skip(depth), keys);
        }

        var named = IsStandIn(row) ? [] : table.ChildrenNamed(row, keys.Select(key => SqlText.NameOf(key, table.CaseSensitive)));
        return Checked(named.Where(child => !HasExpired(child)).Select(child => ChildOf(row, child, deadline)));
    }

    public (string Key, string? Previous, long RowId) PlaceOf(Que que)
    {
        var trail = Trail(que);
        if (trail.Count <= que.Count)
        {
            return Inside(trail[^1], Fact.Never).PlaceOf(que.Skip(trail.Count - 1));
        }

        var (map, row) = (trail[que.Count - 1], trail[que.Count]);
        return (map.KeyOf(row), KeyBefore(map, row), row.Id);
    }

    public (Que Way, long[] RowIds) Locate(Que que)
    {
        var rows = Trail(que)[..(Follow(que).Depth + 1)];
        List<string> way = [.. rows.Zip(rows.Skip(1), (parent, child) => parent.KeyOf(child))];
        var order = rows.ConvertAll(row => row.Id);

        // Inside a record, a key's place among its siblings sorts as an id would.
        var keys = KeyRule.Comparer(table.CaseSensitive);
        var fact = rows[^1].IsRecord ? Unpacked(rows[^1]) : null;
        for (; way.Count < que.Count && fact?.Child(que[way.Count]) is { } child; fact = child)
        {
            order.Add(fact.Children.TakeWhile(pair => !keys.Equals(pair.Key, que[way.Count])).Count());
            way.Add(fact.Children[(int)order[^1]].Key);
        }

        return (new([.. way]), [.. order]);
    }

    public IEnumerable<Visit> Walk(Que que) => Checked(WalkRows(que));

    public IEnumerable<Visit> Walk(Search search) => Follow(Que.Root).Row is var root && IsStandIn(root)
        ? Walk(Que.Root)
        : Checked(new RowSearch(table, Now).Walk(root, search));

    public TreeSize? Measure(Que que)
    {
        var (depth, row, _) = Follow(que, new Lookahead(Levels: 0, NoValues: true));
        if (row.IsRecord)
        {
            return Inside(row, Fact.Never).Measure(que.Skip(depth));
        }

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
        return row.IsRecord ? Unpacked(row).At(que.Skip(depth))
            : depth < que.Count ? null
            : !row.IsContainer ? row.ToFact(table.CaseSensitive)
            : IsStandIn(row) ? FactMap.Empty(table.CaseSensitive)
            : row.ToFact(table.Subtree(row, Now), table.CaseSensitive);
    }

    /// <summary>The fact in a record's row. One step asks several times, so the last answer is kept.</summary>
    protected Fact Unpacked(Row record)
    {
        if (!ReferenceEquals(_unpacked?.Row, record))
        {
            _unpacked = (record, Checked(() => record.ToFact(table.CaseSensitive)));
        }

        return _unpacked!.Value.Fact;
    }

    /// <summary>The rows along a que, expired or not. One step asks several times, so the last answer is kept.</summary>
    protected List<Row> Trail(Que que, Lookahead ahead = default)
    {
        // All the fields of a record have the same trail.
        int shared = (_followed?.SharedWith(que, StringComparer.Ordinal) ?? -1) + 1;
        if (shared <= que.Count && !(shared >= _trail.Count && _trail is [.., { IsRecord: true }]))
        {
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

    /// <summary>The nearest earlier key that does not expire.</summary>
    protected string? KeyBefore(Row map, Row child)
    {
        var previous = table.Previous(child);
        while (previous?.Expires is not null)
        {
            previous = table.Previous(previous);
        }

        return previous is null ? null : map.KeyOf(previous);
    }

    /// <summary>Whether this is the empty map that a reader gets in place of an expired root.</summary>
    private static bool IsStandIn(Row row) => ReferenceEquals(row, Row.EmptyRoot);

    private static Child ChildOf(Row parent, Row child, DateTime deadline) => new(parent.KeyOf(child), child.ToNode(deadline));

    /// <summary>Reads a record as if it were a whole brain.</summary>
    [SuppressMessage("Performance", "CA1859", Justification = "Only the interface has the default methods.")]
    private IReadSession Inside(Row record, DateTime deadline) =>
        new TreeReader(Unpacked(record).WithDeadline(deadline), DateTime.MinValue);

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
