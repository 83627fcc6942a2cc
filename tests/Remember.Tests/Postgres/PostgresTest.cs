using Npgsql;
using Remember.Postgres;

namespace Remember.Tests.Postgres;

/// <summary>A test with a namespace of its own. Each store that it opens stands for another machine.</summary>
[NeedsPostgres]
public abstract class PostgresTest(PostgresServer server) : IDisposable
{
    private protected static readonly TimeSpan Patient = TimeSpan.FromSeconds(30);

    private readonly List<Store> _opened = [];

    protected PostgresServer Server => server;

    protected string Namespace { get; } = $"t{Guid.NewGuid():N}";

    protected string Schema => $"remember_{Namespace}";

    private protected Store Store => field ??= Open();

    /// <summary>Fails with StoreBusy where another store would wait.</summary>
    private protected Store Hasty =>
        field ??= Open(("ConnectionString", server.PatientConnectionString), (BrainOptions.Timeout, 0.05));

    public virtual void Dispose()
    {
        _opened.ForEach(store => store.Close());
        GC.SuppressFinalize(this);
    }

    private protected static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, Patient));

    /// <summary>Makes calls that are no part of this thread's transaction.</summary>
    private protected static void Meanwhile(Action calls) => As(ICaller.Nobody, () => Done(calls));

    private protected static bool Done(Action action)
    {
        action();
        return true;
    }

    internal static object? Sql(PostgresServer server, string schema, string statements)
    {
        using var connection =
            new NpgsqlConnection($"{server.ConnectionString};Pooling=false;GSS Encryption Mode=Disable;Search Path={schema}");
        connection.Open();
        using var command = new NpgsqlCommand(statements, connection);
        return command.ExecuteScalar();
    }

    private protected Store Open(params (string Name, object? Value)[] options)
    {
        var all = Options(null, [("ConnectionString", server.ConnectionString), ("Namespace", Namespace), .. options]);
        var store = new Store(new PostgresBrain(all));
        _opened.Add(store);
        return store;
    }

    private protected void Set(string que, object? value) => Store.Remember(Q(que), F(value));

    private protected string Get(string que) => Show(Store.Recall(Q(que)));

    private protected object? Sql(string statements) => Sql(server, Schema, statements);

    /// <summary>Returns once that many sessions are waiting for a lock.</summary>
    private protected void WaitForWaiters(long count) =>
        WaitUntil(() => (long)Sql("SELECT count(*) FROM pg_locks WHERE NOT granted")! >= count);

    /// <summary>No provisional map is left, and no row has lost its parent.</summary>
    private protected void AssertSound() => Assert.Equal(
        0L, Sql("SELECT count(*) FROM fact WHERE provisional OR (id <> 1 AND parent NOT IN (SELECT id FROM fact))"));
}
