using System.Diagnostics;
using Npgsql;
using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>The nodes of a store, for one session. Each step is one statement, however many rows it touches.</summary>
internal sealed class PostgresNodeTable(PostgresLink link, bool caseSensitive) : NodeTable
{
    public const int IdBits = 16;

    private const int MostRowsUnsent = 10_000;
    private const int MostCharactersUnsent = 8_000_000;

    private readonly List<Row> _inserts = [];
    private readonly Dictionary<long, Row> _updates = [];
    private List<Row> _lastTrail = [];
    private long _unsentCharacters;
    private long _lastId;
    private long _idsGiven;
    private (DateTime Server, long Local) _clock;
    private (Row Top, List<Row> Rows)? _fetchedAhead;

    public PostgresLink Link => link;

    public override bool CaseSensitive => caseSensitive;

    /// <summary>The C collation keeps the database's language out of it, in which I need not be the capital of i.</summary>
    public override SqlDialect Dialect => field ??= new(
        "beneath, LATERAL (SELECT * FROM fact WHERE parent = beneath.id OFFSET 0) AS fact",
        IsAmong: (expression, parameter) => $"{expression} = ANY ({parameter})",
        SetOf: members => members,
        Lower: column => $"lower({column} COLLATE \"C\")",
        IsNotAscii: column => $"{column} COLLATE \"C\" ~ '[^ -~]'",
        FieldOf: (json, key) => $"({json}::json -> {key})::text");

    /// <summary>The server's time when it last gave a trail.</summary>
    public DateTime TrailTime => _clock.Server;

    /// <summary>The server's time now, without asking. It lags by the way back from the server, and never runs ahead.</summary>
    public DateTime Clock => _clock.Server + Stopwatch.GetElapsedTime(_clock.Local);

    public override List<Row> Trail(Que que, Lookahead ahead, List<Row> known)
    {
        var (names, indexes) = Way(que);
        List<Row> trail = [], beneath = [];
        string trailAlone = ahead.NoValues ? NodeSql.BriefTrail : NodeSql.Trail;
        QueueInserts();
        var rows = ahead.Levels == 1
            ? link.Ask(NodeSql.TrailAndChildren, ReadStep, names, indexes, (long)ahead.Limit)
            : link.Ask(ahead.Levels > 0 ? NodeSql.TrailAndSubtree : trailAlone, ReadStep, names, indexes);
        link.Send(link.Caller.Stopping);
        if (rows.Count == 0)
        {
            throw Errors.StoreCorrupt(link.Pool.Location, "the root row is missing or damaged");
        }

        foreach (var (row, depth, _) in rows)
        {
            (depth <= que.Count ? trail : beneath).Add(_updates.GetValueOrDefault(row.Id, row));
        }

        _clock = (rows[0].Time, Stopwatch.GetTimestamp());
        _lastTrail = trail;

        // A trail that stops short ends in a parent, whose children were not fetched.
        _fetchedAhead = ahead.Levels == 0 || trail.Count <= que.Count ? null : (trail[^1], beneath);
        return trail;
    }

    /// <summary>The kind, value and deadline at a que, if a reader sees a row there. A field of a record has none.</summary>
    public Row? Find(Que que)
    {
        var (names, indexes) = Way(que);
        return Fetch(NodeSql.Find[que.Count - 1], ReadContent, [names, indexes]) is [var row] ? row : null;
    }

    public override List<Row> Children(Row parent, DateTime now, int limit = int.MaxValue) =>
        FetchedAhead(parent) ?? base.Children(parent, now, limit);

    public override List<Row> ChildrenNamed(Row parent, IEnumerable<string> names) =>
        Query(NodeSql.ChildrenNamed, parent.Id, names.ToArray());

    public override List<Row>[]? ChildrenOfEach(IReadOnlyList<Row> parents, DateTime now, int budget, bool withRecords = true)
    {
        const string From = $"FROM fact WHERE parent = ANY ($1) AND {Unexpired} LIMIT $3";
        string sql = withRecords ? $"SELECT {BriefColumns} {From}" : $"SELECT {ListedColumns} {From}";
        long[] ids = [.. parents.Select(parent => parent.Id)];
        var rows = Query(sql, ids, now.Ticks, budget + 1L);
        var children = rows.ToLookup(row => row.Parent);
        return rows.Count > budget ? null : Array.ConvertAll(ids, id => children[id].ToList());
    }

    public override Func<Row, List<Row>> Subtree(Row top, DateTime now)
    {
        var children = (FetchedAhead(top) ?? Query(NodeSql.Subtree, top.Id, now.Ticks)).ToLookup(row => row.Parent);
        return parent => [.. children[parent.Id]];
    }

    /// <summary>Numbers new rows from a block that the server has just given out, and so after all visible rows.</summary>
    public void UseIds(long block) => (_lastId, _idsGiven) = (block << IdBits, Stopwatch.GetTimestamp());

    public void RenewIds(TimeSpan olderThan)
    {
        if (Stopwatch.GetElapsedTime(_idsGiven) >= olderThan)
        {
            UseIds(Fetch("SELECT nextval('id_block')", static row => row.GetInt64(0), [])[0]);
        }
    }

    public override long NewId()
    {
        if ((_lastId + 1) >> IdBits != _lastId >> IdBits)
        {
            RenewIds(olderThan: TimeSpan.Zero);
        }

        return ++_lastId;
    }

    public override void Insert(Row row)
    {
        _inserts.Add(row);
        _unsentCharacters += (row.Key?.Length ?? 0) + (row.Value?.Length ?? 0);
        if (_inserts.Count >= MostRowsUnsent || _unsentCharacters >= MostCharactersUnsent)
        {
            link.IsSlow = true;
            Flush();
        }
    }

    /// <summary>
    /// Until a commit, the server keeps every version of a row and passes them all at each look-up. So an update that changes
    /// no trail's course waits for a statement other than a trail, and a loop on one row sends few of them.
    /// </summary>
    public override void Update(Row row)
    {
        if (_lastTrail.Exists(old => old.Id == row.Id && Course(old) == Course(row)))
        {
            _updates[row.Id] = row;
        }
        else
        {
            base.Update(row);
        }
    }

    /// <summary>Inserts a map that does not yet take up its name, so that no other writer waits to see whether it will.</summary>
    public void InsertProvisional(Row map) => Execute(NodeSql.InsertProvisional, map.Id, map.Parent, map.Name, map.Key);

    public override void DeleteBeneath(Row row)
    {
        if (row.IsContainer)
        {
            Execute(NodeSql.DeleteBeneath, row.Id);
            link.IsSlow = true;
        }
    }

    public override void DeleteChildren(Row parent, IEnumerable<string> names)
    {
        Execute(NodeSql.DeleteChildren, parent.Id, names.ToArray());
        link.IsSlow = true;
    }

    /// <summary>Puts the rows that have gathered on the link's queue, where they must be before any other statement.</summary>
    public void QueueRows()
    {
        QueueInserts();
        Row[] updates = [.. _updates.Values];
        _updates.Clear();
        Array.ForEach(updates, base.Update);
    }

    public void Flush()
    {
        QueueRows();
        link.Send(link.Caller.Stopping);
    }

    public override DiskUse MeasureDisk() => new((long)QueryValues("""
        SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class
        WHERE relkind = 'r' AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('fact'))
        """)[0][0]);

    public override List<object[]> QueryValues(string sql, params ReadOnlySpan<object?> arguments) =>
        Fetch(sql, PostgresLink.Values, arguments.ToArray());

    protected override List<Row> Query(string sql, params ReadOnlySpan<object?> arguments) =>
        Fetch(sql, ReadRow, arguments.ToArray());

    protected override List<long> QueryIds(string sql, params ReadOnlySpan<object?> arguments) =>
        Fetch(sql, static row => row.GetInt64(0), arguments.ToArray());

    public override void Execute(string sql, params ReadOnlySpan<object?> arguments)
    {
        QueueRows();
        object?[] values = arguments.ToArray();
        link.Tell(sql, values);
        link.IsSlow |= Array.Exists(values, value => value is string { Length: >= MostCharactersUnsent });
        if (link.Queued >= MostRowsUnsent)
        {
            Flush();
        }
    }

    /// <summary>What the server goes by as it follows a trail through a row.</summary>
    private static (int, long?, long) Course(Row row) => (row.Kind, row.Expires, row.Kind == Row.ListKind ? row.Head : 0);

    private static Row ReadRow(NpgsqlDataReader row) => new(
        Id: row.GetInt64(0),
        Parent: row.GetInt64(1),
        Name: row.GetString(2),
        Key: row.IsDBNull(3) ? null : row.GetString(3),
        Kind: row.GetInt32(4),
        Value: row.IsDBNull(5) ? null : row.GetString(5),
        Head: row.GetInt64(6),
        Length: row.GetInt32(7),
        Expires: row.IsDBNull(8) ? null : row.GetInt64(8));

    private static Row ReadContent(NpgsqlDataReader row) => Row.EmptyRoot with
    {
        Kind = row.GetInt32(0),
        Value = row.IsDBNull(1) ? null : row.GetString(1),
        Expires = row.IsDBNull(2) ? null : row.GetInt64(2),
    };

    private static (Row Row, int Depth, DateTime Time) ReadStep(NpgsqlDataReader row) =>
        (ReadRow(row), row.GetInt32(9), new DateTime(row.GetInt64(10), DateTimeKind.Utc));

    /// <summary>What each key is looked up by beneath a map, and beneath a list, where no element is numbered -1.</summary>
    private (string[] Names, long[] Indexes) Way(Que que)
    {
        string[] names = new string[que.Count];
        long[] indexes = new long[que.Count];
        for (int i = 0; i < que.Count; i++)
        {
            names[i] = SqlText.NameOf(que[i], caseSensitive);
            indexes[i] = Que.IsIndex(que[i], int.MaxValue, out int index) ? index : -1;
        }

        return (names, indexes);
    }

    private void QueueInserts()
    {
        if (_inserts.Count > 0)
        {
            link.Tell(
                NodeSql.Insert,
                Column(row => row.Id), Column(row => row.Parent), Column(row => row.Name),
                Column(row => row.Key), Column(row => row.Kind), Column(row => row.Value),
                Column(row => row.Head), Column(row => row.Length), Column(row => row.Expires));
            _inserts.Clear();
            _unsentCharacters = 0;
        }
    }

    private T[] Column<T>(Func<Row, T> member) => [.. _inserts.Select(member)];

    private List<T> Fetch<T>(string sql, Func<NpgsqlDataReader, T> read, object?[] arguments)
    {
        QueueRows();
        var rows = link.Ask(sql, read, arguments);
        link.Send(link.Caller.Stopping);
        return rows;
    }

    /// <summary>What came with the trail that ended in this row. It serves only the call that fetched that trail.</summary>
    private List<Row>? FetchedAhead(Row top)
    {
        var rows = ReferenceEquals(_fetchedAhead?.Top, top) ? _fetchedAhead?.Rows : null;
        _fetchedAhead = null;
        return rows;
    }
}
