using Remember.Sqlite;
using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class FlatTableContract : BrainContract
{
    private const string Table = "\"customer \"\"hive\"\"; --\"";

    private string _file = "";

    private string Dump => (string)Sql(
        _file, $"SELECT group_concat(id || ':' || \"order\" || ':' || hive_key || '=' || hive_val, ' ') FROM {Table}")!;

    [Fact]
    public void Only_the_changed_rows_of_one_owner_are_touched()
    {
        Set("reports", 1);
        Set("theme", "dark");
        object? schema = Sql(_file, "SELECT group_concat(sql) || (SELECT * FROM pragma_journal_mode) FROM sqlite_schema");

        new Core.Stores.Hive(Store, Q("reports,daily")).Set(Tx, F(2));
        Set("theme", "light");
        Assert.Equal("1:8:reports=theirs 2:7:reports=1 3:7:theme=light 4:7:reports.daily=2", Dump);

        Store.Forget(Que.Root, force: true);
        Assert.Equal("1:8:reports=theirs", Dump);
        Assert.Equal(schema, Sql(_file, "SELECT group_concat(sql) || (SELECT * FROM pragma_journal_mode) FROM sqlite_schema"));
    }

    [Fact]
    public void A_value_that_the_column_would_alter_is_refused()
    {
        var store = Open(("ValueColumn", "number"));

        store.Remember(Q("fine"), F("7"));
        Fails(ErrorId.NotSupportedByBrain, () => store.Remember(Q("padded"), F("007")));
        Assert.Equal("{fine:'7'}", Show(store.Recall(Que.Root)));
    }

    [Theory]
    [InlineData("Table", "nope")]
    [InlineData("KeyColumn", "hive_key\" = 1 OR \"x")]
    [InlineData("OwnerColumn", "nope")]
    public void A_name_that_the_file_does_not_have_is_refused(string option, string name) =>
        Fails(ErrorId.InvalidOption, () => Open((option, name)).Brain.Verify(Tx.Caller));

    private protected override Brain Create(BrainOptions options)
    {
        _file = Scratch.NewFile(".db");
        Sql(_file, $"""
            CREATE TABLE {Table} (id INTEGER PRIMARY KEY, "order" INTEGER, hive_key TEXT, hive_val TEXT, number INTEGER);
            INSERT INTO {Table} VALUES (1, 8, 'reports', 'theirs', 0)
            """);
        (options[BrainOptions.Path], options["Owner"]) = (_file, 7);
        options["Table"] ??= "customer \"hive\"; --";
        options["OwnerColumn"] ??= "order";
        options["KeyColumn"] ??= "hive_key";
        options["ValueColumn"] ??= "hive_val";
        return new FlatBrain(new SqliteFlatSource(options), options);
    }
}
