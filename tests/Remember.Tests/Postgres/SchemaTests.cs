using Remember.Core.Undo;

namespace Remember.Tests.Postgres;

[Collection(nameof(SharedServer))]
public sealed class SchemaTests(SharedServer shared) : PostgresTest(shared.Server)
{
    [Fact]
    public void Opening_and_reading_create_nothing()
    {
        Store.Brain.Verify(Tx.Caller);
        Store.Forget(Q("a"));

        Assert.Equal("{}", Get(""));
        Assert.Equal(0L, Sql($"SELECT count(*) FROM pg_namespace WHERE nspname = '{Schema}'"));
        Open().Remember(Q("a"), F(1));
        Assert.Equal("1", Get("a"));
    }

    [Fact]
    public async Task Many_may_make_the_first_write_at_once()
    {
        var stores = Enumerable.Range(0, 8).Select(_ => Open()).ToList();
        stores.ForEach(store => store.Brain.Verify(Tx.Caller));

        await Task.WhenAll(stores.Select((store, i) => Elsewhere(() => store.Update(Q($"k{i}"), _ => F(i)))));

        Assert.Equal(8, Store.List(Que.Root).Count);
    }

    [Fact]
    public void Any_two_namespaces_stay_apart()
    {
        string[] names =
        [
            "", "a", "A", "a\n", "a\0", "_", "\"; DROP SCHEMA remember; --", "\ud83d",
            new('x', 54), new('x', 55), new('x', 9000),
        ];
        var stores = names.Select(name => Open(("Namespace", name))).ToList();

        stores.ForEach(store => store.Append(Q("owners"), [F(stores.IndexOf(store))]));

        Assert.All(stores, (store, i) => Assert.Equal($"[{i}]", Show(store.Recall(Q("owners")))));
    }

    [Fact]
    public void Keys_follow_the_stores_case_rule_and_not_the_databases()
    {
        Assert.Equal("İ", Sql("SELECT upper('i')"));

        Array.ForEach(["id", "ID", "İd", "ıd", "e\u0301", "é"], key => Set($"m,{key}", key));

        Assert.Equal("{id:'ID',İd:'İd',ıd:'ıd',e\u0301:'e\u0301',é:'é'}", Get("m"));
    }

    [Fact]
    public void A_schema_records_its_case_rule()
    {
        Open((BrainOptions.CaseSensitive, true)).Remember(Q("a"), F(1));
        Set("A", 2);

        Assert.Equal("{a:1,A:2}", Get(""));
        Fails(ErrorId.InvalidOption, () => Open((BrainOptions.CaseSensitive, false)).Brain.Verify(Tx.Caller));
    }

    [Theory]
    [InlineData("UPDATE setting SET value = '3' WHERE name = 'format_version'", "StoreTooNew")]
    [InlineData("DELETE FROM setting", "StoreCorrupt")]
    [InlineData("DROP TABLE setting", "StoreCorrupt")]
    [InlineData("UPDATE fact SET value = 'not a number' WHERE key = 'a'", "StoreCorrupt")]
    public void A_schema_that_this_release_did_not_write_is_refused_and_left_untouched(string tampering, string id)
    {
        Set("a", 1);
        Sql(tampering);

        Fails(Enum.Parse<ErrorId>(id), () => Open().Recall(Q("a")));
        Fails(Enum.Parse<ErrorId>(id), () => Open().Update(Q("a"), _ => Map(("b", 2))));
        Assert.Equal(2L, Sql("SELECT count(*) FROM fact"));
    }

    [Fact]
    public void A_store_whose_schema_is_dropped_says_so_and_starts_afresh()
    {
        Set("a", 1);
        Sql($"DROP SCHEMA {Schema} CASCADE");

        Fails(ErrorId.StoreCorrupt, () => Get("a"));
        Set("b", 2);
        Assert.Equal("{b:2}", Get(""));
    }

    [Fact]
    public void A_database_that_cannot_hold_all_text_is_refused()
    {
        Sql($"CREATE DATABASE {Namespace} TEMPLATE template0 ENCODING LATIN1 LOCALE_PROVIDER libc");

        var store = Open(("ConnectionString", $"{Server.ConnectionString};Database={Namespace}"));

        var error = Fails(ErrorId.StoreUnavailable, () => store.Brain.Verify(Tx.Caller));
        Assert.Contains("LATIN1", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_database_without_an_encoding_can_search_records_with_any_text()
    {
        Sql($"CREATE DATABASE {Namespace} TEMPLATE template0 ENCODING SQL_ASCII LOCALE_PROVIDER libc");
        var store = Open(("ConnectionString", $"{Server.ConnectionString};Database={Namespace}"));
        store.Remember(Q("web1"), Map(("note", "é😀\n"), ("os", "linux")));

        var found = store.Find(Tx, new Search([new(_ => true, "*")], [new("note", _ => true, ["x"])]));

        Assert.Equal("{note:'é😀\n',os:'linux'}", Show(Assert.Single(found).Fact));
    }

    [Fact]
    public void The_documented_rights_are_needed_and_enough()
    {
        Sql($"CREATE ROLE {Namespace} LOGIN PASSWORD 'secret'");
        var guest = Open(("Credential", new System.Net.NetworkCredential(Namespace, "secret")));

        Fails(ErrorId.StoreNotWritable, () => guest.Remember(Q("a"), F(1)));
        Set("a", 1);
        Fails(ErrorId.StoreUnavailable, () => guest.Brain.Verify(Tx.Caller));

        Sql($"GRANT USAGE ON SCHEMA {Schema} TO {Namespace}; GRANT SELECT ON ALL TABLES IN SCHEMA {Schema} TO {Namespace}");
        Assert.Equal("{a:1}", Show(guest.Recall(Que.Root)));
        Fails(ErrorId.StoreNotWritable, () => guest.Remember(Q("a"), F(2)));

        Sql($"GRANT INSERT, UPDATE, DELETE ON fact, lease, waiter TO {Namespace}; GRANT USAGE ON id_block TO {Namespace}");
        guest.Remember(Q("b,c"), F(2));
        Assert.Equal("{a:1,b:{c:2}}", Get(""));

        Open(("History", 60)).Brain.Verify(Tx.Caller);
        var refusal = Fails(ErrorId.StoreNotWritable, () => guest.Remember(Q("a"), F(2)));
        Assert.Contains("on the table history", refusal.Message, StringComparison.Ordinal);
        Open(("History", 0)).Brain.Verify(Tx.Caller);
        Assert.Equal(0, guest.HistorySize(Tx));
        refusal = Fails(ErrorId.StoreNotWritable, () => guest.Optimize(Tx, clearHistory: false));
        Assert.Contains("may not vacuum", refusal.Message, StringComparison.Ordinal);
        guest.Remember(Q("a"), F($"{Envelope.Start}1:key:text"));
        Assert.True(Envelope.Is(guest.Recall(Q("a"))));
    }

    [Fact]
    public void A_role_may_be_given_an_empty_schema_instead_of_the_right_to_make_one()
    {
        Sql($"CREATE ROLE {Namespace} LOGIN PASSWORD 'secret'; CREATE SCHEMA {Schema} AUTHORIZATION {Namespace}");

        Open(("Credential", new System.Net.NetworkCredential(Namespace, "secret"))).Remember(Q("a"), F(1));

        Assert.Equal("1", Get("a"));
    }

    [Fact]
    public void The_view_shows_each_node_that_a_reader_sees()
    {
        Set("Job", List("gone", "x"));
        Store.Pop(Q("job"), first: true);
        Store.Remember(Q("late"), F(true), lifetime: new Lifetime(null, new DateTime(2999, 1, 2, 3, 4, 5, DateTimeKind.Utc)));
        Set("past", 1);
        Sql("UPDATE fact SET expires = 1 WHERE key = 'past'");

        Assert.Equal(
            "{} Map|{Job} List|{Job,0} String x|{late} Boolean True 2999-01-02 03:04:05",
            Sql("SELECT string_agg(concat_ws(' ', que, type, value, expires AT TIME ZONE 'UTC'), '|' ORDER BY que) FROM memory"));
    }
}
