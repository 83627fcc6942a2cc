using System.Globalization;
using Npgsql;
using Remember.Core.Coordination;

namespace Remember.Tests.Postgres;

/// <summary>Behind PgBouncer, where each transaction may run in a session that another client has just used.</summary>
[Collection(nameof(SharedServer))]
public sealed class PoolerTests(SharedServer shared) : PostgresTest(shared.Server)
{
    private PgBouncer? _pooler;

    [PgBouncerTheory]
    [InlineData("sv-SE")]
    public void A_negative_process_id_is_not_spelt_in_the_culture(string culture)
    {
        string pooled = Start("transaction", sessions: 1);
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            Assert.All(Enumerable.Range(0, 16), _ => Assert.Null(Open(("ConnectionString", pooled)).Recall(Q("a"))));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [PgBouncerTheory]
    [InlineData("transaction", 1, "")]
    [InlineData("transaction", 1, "Max Auto Prepare=0")]
    [InlineData("transaction", 3, "Max Auto Prepare=20;Auto Prepare Min Usages=1")]
    [InlineData("session", 10, "")]
    public async Task Each_write_and_lease_lands_in_its_own_namespace(string mode, int sessions, string settings)
    {
        string[] names = [Namespace, $"{Namespace}_b", $"{Namespace}_c"];
        string pooled = $"{Start(mode, sessions)};{settings}";
        var stores = Array.ConvertAll(names, name => Open(("ConnectionString", pooled), ("Namespace", name)));

        await Task.WhenAll(stores.Zip(names, (store, name) => Elsewhere(() => Done(() =>
        {
            var holder = new Holder(Guid.NewGuid(), "ann", name, 1, DateTime.UnixEpoch, Q("job"));
            store.Remember(Q("log"), Map(("last", "")));
            for (int i = 0; i < 10; i++)
            {
                store.RunTransaction(() => Done(() => store.Append(Q("log,lines"), [F(name)])));
                store.Remember(Q("log,last"), F($"{name}{i}"));
                Assert.Equal($"'{name}{i}'", Show(store.Recall(Q("log,last"))));
                Assert.Equivalent(holder, ((LeafBrain)store.Brain).Leases!.Acquire(Tx.Caller, "job", holder, Patient));
            }
        }))));

        Assert.All(names, name => Assert.Equal(
            Show(F(List([.. Enumerable.Repeat(name, 10)]))), Show(Open(("Namespace", name)).Recall(Q("log,lines")))));
    }

    [PgBouncerTheory]
    [InlineData("SET search_path = pg_catalog")]
    [InlineData("SET default_transaction_isolation = 'repeatable read'")]
    public async Task What_another_client_left_in_a_session_does_no_harm(string setting)
    {
        Set("n", 0);
        string pooled = Start("transaction", sessions: 1);
        var store = Open(("ConnectionString", pooled));
        store.Brain.Verify(Tx.Caller);
        AsOtherClient(pooled, setting);

        await Store.RunTransaction(() =>
        {
            Set("n", 1);
            var waiter = Elsewhere(() => store.Update(Q("n"), old => F($"after {Show(old)}")));
            WaitForWaiters(1);
            return waiter;
        });

        Assert.Equal("'after 1'", Get("n"));
    }

    [PgBouncerTheory]
    [InlineData("transaction")]
    public void Nothing_is_left_in_a_session_for_other_clients(string mode)
    {
        // PgBouncer gives each client its own application_name, and every transaction starts with the default isolation.
        const string State = """
            SELECT concat_ws(' ', (SELECT count(*) FROM pg_prepared_statements), (SELECT count(*) FROM pg_listening_channels()),
                (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()),
                (SELECT string_agg(name, ' ') FROM pg_settings WHERE source = 'session'
                    AND name NOT IN ('application_name', 'transaction_isolation')))
            """;
        string pooled = Start(mode, sessions: 1);
        var store = Open(("ConnectionString", $"{pooled};Auto Prepare Min Usages=1"));
        using var looks = new SemaphoreSlim(0);

        using (((LeafBrain)store.Brain).Watch(() => looks.Release()))
        {
            for (int i = 0; i < 3; i++)
            {
                store.Remember(Q("a"), F(i));
                Assert.True(looks.Wait(Patient));
            }

            Assert.Equal("0 0 0", AsOtherClient(pooled, State));
        }
    }

    [PgBouncerTheory]
    [InlineData("transaction")]
    public void A_snapshot_stays_at_one_moment(string mode)
    {
        Set("a", 1);
        using var session = ((LeafBrain)Open(("ConnectionString", Start(mode, sessions: 1))).Brain).BeginRead(Tx.Caller);

        session.HoldSnapshot();
        Set("a", 2);

        Assert.Equal("1", Show(session.Read(Q("a"))));
    }

    [PgBouncerTheory]
    [InlineData("statement", "", "pool_mode")]
    [InlineData("transaction", "Password=wrong", "authentication failed")]
    public async Task A_refusal_comes_at_once_and_names_the_cause(string mode, string settings, string cause)
    {
        var store = Open(("ConnectionString", $"{Start(mode, sessions: 1)};{settings}"), (BrainOptions.Timeout, 600));

        var error = await Elsewhere(() => Fails(ErrorId.StoreUnavailable, () => store.Remember(Q("a"), F(1)))).WaitAsync(Patient);

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    public override void Dispose()
    {
        base.Dispose();
        _pooler?.Dispose();
    }

    private static object? AsOtherClient(string pooled, string statement)
    {
        using var connection = new NpgsqlConnection($"{pooled};Pooling=false;GSS Encryption Mode=Disable");
        connection.Open();
        using var command = new NpgsqlCommand(statement, connection);
        return command.ExecuteScalar();
    }

    private string Start(string mode, int sessions) => (_pooler = new PgBouncer(Server, sessions)).ConnectionString(mode);
}

/// <summary>A theory that is skipped without PgBouncer. Where the variable CI is set, it fails instead.</summary>
public sealed class PgBouncerTheoryAttribute : TheoryAttribute
{
    public PgBouncerTheoryAttribute() =>
        Skip = PgBouncer.Program is null && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI"))
            ? "PgBouncer is not installed, so its tests are skipped."
            : null;
}
