using Remember.Core;
using Remember.Core.Brains;
using Remember.Core.Coordination;
using Remember.Core.Facts;
using Remember.Core.Sql;

namespace Remember.Postgres;

/// <summary>Keeps facts in a schema of a PostgreSQL database, a row a node. Each session borrows its own connection.</summary>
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

        string address = Printable.Text(PostgresSettings.Address(settings));
        string schema = PostgresSchema.NameOf(_namespace);
        Location = _namespace is "" ? address : $"{address}#{Printable.Key(_namespace)}";
        LockName = $"{address}#{schema}";
        Keys = LockKeys.Of(schema);
        _pool = new PostgresPool(settings, schema, Location, Timeout);
        _leases = new PostgresLeases(_pool.Apart(pooling: true), () => Find(create: true));
        Sweeper = new Sweeper(_pool, NewWriter);
    }

    public override string Location { get; }

    /// <summary>As the schema records it, once that has been found.</summary>
    public override bool CaseSensitive => _caseSensitive;

    public override Abilities Abilities => Abilities.Deadlines;

    public override string LockName { get; }

    public override ILeases Leases => _leases;

    public LockKeys Keys { get; }

    public Sweeper Sweeper { get; }

    /// <summary>Whether the latest read found a map or a list. Scripts read in loops, so the next one probably will.</summary>
    public bool ExpectsContainer { get; set; }

    public override void Verify() => Find(create: false);

    public override void Release()
    {
        _pool.Release();
        _leases.Pool.Release();
    }

    public override IReadSession BeginRead() => Find(create: false)
        ? new PostgresReader(NewTable(), this)
        : new TreeReader(FactMap.Empty(CaseSensitive), DateTime.MinValue);

    public override IWriteSession BeginWrite(WriteScope scope)
    {
        Find(create: true);
        var writer = NewWriter(scope);
        try
        {
            if (scope == WriteScope.Transaction)
            {
                writer.TakeTurn();
            }

            return writer;
        }
        catch
        {
            writer.Dispose();
            throw;
        }
    }

    public override IDisposable Watch(Action changed) => new PostgresWatcher(_pool.Apart(pooling: false), Keys, changed);

    /// <summary>Whether the store has been made. Until it has, every call asks the server.</summary>
    private bool Find(bool create)
    {
        if (_pool.HasSchema)
        {
            return true;
        }

        using var link = new PostgresLink(_pool);
        bool? rule = PostgresSchema.Inspect(link);
        if (rule is null && !create)
        {
            return false;
        }

        rule ??= PostgresSchema.Create(link, _namespace, _askedCaseRule ?? false);
        _caseSensitive = SqlFormat.CheckCaseRule(Location, rule.Value, _askedCaseRule);
        _pool.HasSchema = true;
        return true;
    }

    private PostgresNodeTable NewTable() => new(new PostgresLink(_pool), _caseSensitive);

    private PostgresWriter NewWriter(WriteScope scope) => new(NewTable(), this, scope);
}
