using System.Globalization;
using System.Net;
using Npgsql;
using Remember.Core.Coordination;
using Remember.Postgres;
using Remember.Tests.Postgres;

namespace Remember.Tests.Migration;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public sealed class MigrationOnPostgres(SharedServer shared) : MigrationContract
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly string _name = $"t{Guid.NewGuid():N}";

    private protected override long Version =>
        long.Parse((string)Execute("SELECT value FROM setting WHERE name = 'format_version'")!, CultureInfo.InvariantCulture);

    private string Schema => $"remember_{_name}";

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void A_migrated_store_has_the_tables_of_a_new_one(string fixture)
    {
        object? Layout(string schema) => Execute($"""
            SELECT string_agg(concat_ws(':', table_name, column_name, data_type, is_nullable, column_default), ' '
                ORDER BY table_name, column_name)
            FROM information_schema.columns WHERE table_schema = '{schema}'
            """);
        Load(fixture);

        Open().Remember(Q("a"), F(1));
        Open(("Namespace", $"{_name}_new"), (BrainOptions.History, 60)).Remember(Q("a"), F(1));

        Assert.Equal(Layout($"{Schema}_new"), Layout(Schema));
    }

    [Fact]
    public void No_row_of_a_value_is_written_again()
    {
        const string Rows = "SELECT string_agg(concat(tableoid, ctid, xmin), ' ' ORDER BY id) FROM";
        Load("release-1.2");
        object? before = Execute($"{Rows} node");

        Open().RunTransaction(() => true);

        Assert.Equal(before, Execute($"{Rows} fact"));
    }

    [Fact]
    public void A_role_that_may_not_migrate_is_told_who_can_and_needs_no_new_grant_afterwards()
    {
        Load("release-1.2");
        Execute($"""
            CREATE ROLE {_name} LOGIN PASSWORD 'secret'; GRANT USAGE ON SCHEMA {Schema} TO {_name};
            GRANT SELECT ON ALL TABLES IN SCHEMA {Schema} TO {_name}; GRANT USAGE ON id_block TO {_name};
            GRANT INSERT, UPDATE, DELETE ON node, lease, history, setting TO {_name}
            """);
        var guest = Open(("Credential", new NetworkCredential(_name, "secret")));

        var refusal = Fails(ErrorId.StoreNotWritable, () => guest.Remember(Q("a"), F(1)));
        Assert.Contains("as the role remember,", refusal.Message, StringComparison.Ordinal);
        Assert.Equal((Hosts, 1), (Show(guest.Recall(Q("host"))), Version));

        Open().RunTransaction(() => true);

        guest.WithLock(Q("job"), null, Hour, () =>
        {
            guest.Remember(Q("a"), F(1));
            FromElsewhere(() => Fails(ErrorId.LockTimeout, () => guest.WithLock(Q("job"), Hour / 36000, Hour, () => { })));
        });
        Assert.Equal("1", Execute($"SET ROLE {_name}; SELECT value FROM memory WHERE que = '{{a}}'"));
    }

    [Fact]
    public void A_migration_that_fails_at_its_last_step_leaves_format_1()
    {
        Load("release-1.2");
        Execute("ALTER TABLE setting ADD CONSTRAINT stuck CHECK (name <> 'format_version' OR value = '1')");
        var store = Open();

        Fails(ErrorId.BrainFailed, () => store.Remember(Q("a"), F(1)));

        Assert.Equal((Hosts, 1), (Show(Open().Recall(Q("host"))), Version));
        Execute("ALTER TABLE setting DROP CONSTRAINT stuck");
        store.Remember(Q("a"), F(1));
        Assert.Equal(2, Version);
    }

    [Fact]
    public async Task A_migration_whose_session_is_killed_halfway_leaves_format_1()
    {
        Load("release-1.2");
        using var connection = Connect();
        using var inTheWay = new NpgsqlCommand("BEGIN; LOCK lease", connection);
        inTheWay.ExecuteNonQuery();
        var store = Open();
        var write = Elsewhere(() => Record.Exception(() => store.Remember(Q("a"), F(1))));

        // By the time it waits for that table, it has renamed the other.
        const string Kill = "SELECT count(pg_terminate_backend(pid)) FROM pg_locks "
            + "WHERE relation = 'lease'::regclass AND NOT granted";
        Assert.True(SpinWait.SpinUntil(() => Execute(Kill) is 1L, TimeSpan.FromSeconds(30)));

        Assert.Equal(ErrorId.ConnectionLost, Assert.IsType<MemoryException>(await write).Id);
        Assert.Equal((Hosts, 1), (Show(Open().Recall(Q("host"))), Version));
    }

    [Fact]
    public void A_lock_that_release_1_holds_stays_held()
    {
        Load("release-1.2");
        var store = Open();
        string name = LeaseNames.Of("lock", store.Mounts.All[0], Q("job"));
        Execute($"""
            INSERT INTO lease SELECT name, '{Guid.NewGuid()}', 'web1', 7, 0, {DateTime.MaxValue.Ticks}
            FROM unnest(ARRAY['{name}', 'about:1:{name}', 'wait:{name}:2']) AS name
            """);

        Fails(ErrorId.LockTimeout, () => store.WithLock(Q("job"), TimeSpan.Zero, Hour, () => { }));

        Assert.Equal("web1", Assert.Single(HeldLock.Beneath(store, Tx, Que.Root)).Holder.Machine);
    }

    [Theory]
    [InlineData("SELECT kind, value, expires FROM node WHERE id = 1")]
    [InlineData("UPDATE node SET kind = 24, value = '1', head = 0, length = 0, expires = NULL WHERE id <> 1")]
    [InlineData("INSERT INTO lease SELECT 'lock:A', gen_random_uuid(), 'web1', 7, 0, 0")]
    public void A_statement_that_release_1_has_prepared_fails_afterwards(string statement)
    {
        Load("release-1.2");
        using var connection = Connect();
        using var command = new NpgsqlCommand(statement, connection);
        command.Prepare();

        Open().Remember(Q("a"), F(1));

        Assert.Throws<PostgresException>(() => command.ExecuteNonQuery());
        Assert.Equal(Hosts, Show(Open().Recall(Q("host"))));
    }

    private protected override void Load(string fixture) => Execute(File.ReadAllText(PathOf($"{fixture}.sql"))
        .Replace(fixture.Replace('-', '_').Replace('.', '_'), _name, StringComparison.Ordinal));

    private protected override Brain Create((string Name, object? Value)[] options) => new PostgresBrain(
        Options(null, [("ConnectionString", shared.Server.ConnectionString), ("Namespace", _name), .. options]));

    private protected override object? Execute(string statements) => PostgresTest.Sql(shared.Server, Schema, statements);

    private NpgsqlConnection Connect()
    {
        var connection = new NpgsqlConnection(
            $"{shared.Server.ConnectionString};Pooling=false;GSS Encryption Mode=Disable;Search Path={Schema}");
        connection.Open();
        return connection;
    }
}
