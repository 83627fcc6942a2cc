using Remember.Core.Brains.Sql;
using Remember.Core.History;

namespace Remember.Postgres;

/// <summary>Keeps facts in a schema of a PostgreSQL database. Each session borrows its own connection.</summary>
internal sealed class PostgresBrain : LeafBrain
{
    private readonly string _namespace;
    private readonly bool? _askedCaseRule;
    private readonly PostgresPool _pool;
    private readonly PostgresLeases _leases;
    private bool _caseSensitive;

    public PostgresBrain(BrainOptions options)
        : base("Postgres", options)
    {
        var settings = PostgresSettings.From(options, Timeout, Environment.GetEnvironmentVariable);
        _namespace = options.Text("Namespace") ?? "";
        _askedCaseRule = options.Flag(BrainOptions.CaseSensitive);
        _caseSensitive = _askedCaseRule ?? false;

        string address = PostgresSettings.Address(settings);
        string schema = PostgresSchema.NameOf(_namespace);
        Location = _namespace is "" ? address : $"{address}#{Quoting.Key(_namespace)}";
        LockName = $"{address}#{schema}";
        Keys = LockKeys.Of(schema);
        _pool = new PostgresPool(settings, schema, Location, Timeout);
        _leases = new PostgresLeases(_pool.Apart(pooling: true), HasLeases);
        HistoryOptions = new HistoryOptions(options, options.IsHome ? HistoryOptions.UsualAge : TimeSpan.Zero);
        Sweeper = new Sweeper(_pool, NewWriter);
    }

    public override string Location { get; }

    /// <summary>As the schema records it, once that has been found.</summary>
    public override bool CaseSensitive => _caseSensitive;

    public override Abilities Abilities => Abilities.Deadlines | Abilities.Rows;

    public override string LockName { get; }

    public override ILeases Leases => _leases;

    public LockKeys Keys { get; }

    public Sweeper Sweeper { get; }

    /// <summary>The most characters in a record's row. Only tests change it.</summary>
    public int RecordLimit { get; set; } = RecordText.UsualLimit;

    /// <summary>Whether the latest read needed more than one row. Scripts read in loops, so the next one probably will.</summary>
    public bool NeededTrail { get; set; }

    public override void Verify(ICaller caller) => Find(caller, create: false);

    public override void Release()
    {
        _pool.Release();
        _leases.Pool.Release();
    }

    public override IReadSession BeginRead(ICaller caller) => Find(caller, create: false)
        ? new PostgresReader(NewTable(caller), this)
        : new TreeReader(FactMap.Empty(CaseSensitive), DateTime.MinValue);

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope) => BeginWrite(caller, scope, Timeout);

    public override IWriteSession BeginSecondWrite(ICaller caller, WriteScope scope) => BeginWrite(caller, scope, TimeSpan.Zero);

    public override IEnumerable<string> Namespaces(ICaller caller)
    {
        using var link = new PostgresLink(caller, _pool);
        return PostgresSchema.Namespaces(link);
    }

    public override IChangeDetector DetectChanges(ICaller caller) => new PostgresChangeDetector(caller, _pool);

    public override IDisposable Watch(Action changed) => new PostgresWatcher(_pool.Apart(pooling: false), Keys, changed);

    public override void Compact(ICaller caller, bool needsRights = false)
    {
        using var link = new PostgresLink(caller, _pool);
        var tables = link.Query(
            """
            SELECT relname::text, pg_has_role(relowner, 'USAGE') OR pg_has_role(datdba, 'USAGE') FROM pg_class, pg_database
            WHERE pg_class.oid IN (to_regclass('fact'), to_regclass('history')) AND datname = current_database()
            """,
            static row => (Name: row.GetString(0), IsOwned: row.GetBoolean(1)));
        string names = string.Join(", ", tables.Select(table => table.Name));
        if (tables.Exists(table => !table.IsOwned))
        {
            if (needsRights)
            {
                throw PostgresErrors.MayNotVacuum(Location);
            }

            return;
        }

        // The server's statistics hold samples of values. ANALYZE replaces them, but not those of a table that is empty.
        string[] statements =
            ["BEGIN", "INSERT INTO history VALUES (0, 0, 0, 0, '', '')", $"ANALYZE {names}", "DELETE FROM history WHERE id = 0"];
        Array.ForEach(statements, statement => link.Tell(statement));
        link.IsSlow = true;
        link.Commit();

        // Through a pooler each statement is sent with others, which the server does not allow for this one.
        if (!_pool.IsBehindPooler)
        {
            link.IsSlow = true;
            link.Tell($"VACUUM {names}");
            link.Send();
        }
    }

    private PostgresWriter BeginWrite(ICaller caller, WriteScope scope, TimeSpan timeout)
    {
        if (scope != WriteScope.NoChanges || !Find(caller, create: false))
        {
            Find(caller, create: true);
        }

        var table = NewTable(caller);

        // Another thread may have just noted the format that it saw before the migration.
        table.Link.IsFormat1 &= scope == WriteScope.NoChanges;
        var writer = new PostgresWriter(table, this, scope, timeout);
        using var begun = new Tentative(writer.Dispose);
        if (scope != WriteScope.OneQue)
        {
            writer.TakeTurn();
        }

        return begun.Keep(writer);
    }

    /// <summary>Whether the store has been made. Until it has, every call asks the server.</summary>
    /// <param name="create">Whether to make it, or to migrate it.</param>
    private bool Find(ICaller caller, bool create)
    {
        if (_pool.HasSchema && !(create && _pool.IsFormat1))
        {
            return true;
        }

        using var link = new PostgresLink(caller, _pool) { IsFormat1 = false };
        var format = PostgresSchema.Inspect(link)?.CheckCaseRule(Location, _askedCaseRule);
        if (create && format is null or { Version: 1 })
        {
            format = PostgresSchema.MakeCurrent(link, _namespace, _askedCaseRule == true).CheckCaseRule(Location, _askedCaseRule);
        }

        if (format is null)
        {
            return false;
        }

        (_caseSensitive, _pool.IsFormat1, _pool.HasSchema) = (format.CaseSensitive, format.Version == 1, true);
        ApplyHistoryOptions(caller);
        return true;
    }

    /// <summary>Taking a lock migrates the store. So format 1 has none, but another client may have migrated it.</summary>
    private bool HasLeases(ICaller caller, bool create)
    {
        _pool.HasSchema &= !_pool.IsFormat1;
        return Find(caller, create) && !_pool.IsFormat1;
    }

    private PostgresNodeTable NewTable(ICaller caller) => new(new PostgresLink(caller, _pool), _caseSensitive);

    private PostgresWriter NewWriter(ICaller caller) => new(NewTable(caller), this, WriteScope.OneQue, Timeout);
}
