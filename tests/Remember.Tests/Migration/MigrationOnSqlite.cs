using Microsoft.Data.Sqlite;
using Remember.Sqlite;

namespace Remember.Tests.Migration;

public sealed class MigrationOnSqlite : MigrationContract
{
    private const string Layout = """
        SELECT group_concat(line, ' ' ORDER BY line) FROM (
            SELECT concat_ws(':', part.type, part.name, tbl_name, field.name, field.type, "notnull") AS line
            FROM sqlite_schema AS part LEFT JOIN pragma_table_info(part.name) AS field)
        """;

    private readonly ScratchFolder _scratch = new();

    private protected override long Version => (long)Execute("PRAGMA user_version")!;

    private string Location => _scratch.File("state.db");

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void A_migrated_store_has_the_tables_of_a_new_one(string fixture)
    {
        Load(fixture);

        Open().Remember(Q("a"), F(1));
        Open((BrainOptions.Path, _scratch.File("new.db"))).Remember(Q("a"), F(1));

        Assert.Equal(Sql(_scratch.File("new.db"), Layout), Execute(Layout));
    }

    [Fact]
    public void Reading_changes_no_byte()
    {
        Load("release-1.2");
        var store = Open();

        Assert.Equal(Hosts, Show(store.Recall(Q("host"))));
        store.Close();

        Assert.Equal(File.ReadAllBytes(PathOf("release-1.2.db")), File.ReadAllBytes(Location));
    }

    [Fact]
    public void The_migration_writes_as_few_pages_in_a_large_store_as_in_a_small_one()
    {
        long LogAfterMigration(int records)
        {
            Load("release-1.2");
            AddRecordsOfFormat1(records);
            var store = Open();
            store.RunTransaction(() => true);
            Assert.Equal(2, Version);
            long length = new FileInfo($"{Location}-wal").Length;
            store.Close();
            return length;
        }

        Assert.InRange(LogAfterMigration(50_000), 1, LogAfterMigration(10) + 8192);
    }

    [Theory]
    [InlineData("SELECT id, parent, name, key, kind, value, head, length, expires FROM node WHERE id = 1 AND parent = 0")]
    [InlineData("UPDATE node SET kind = 24, value = '1', head = 0, length = 0, expires = NULL WHERE id = 2")]
    public void A_statement_that_release_1_has_prepared_fails_afterwards(string statement)
    {
        Load("release-1.2");
        using var connection = new SqliteConnection($"Data Source={Location};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        command.Prepare();

        Open().Remember(Q("a"), F(1));

        Assert.Throws<SqliteException>(() => command.ExecuteNonQuery());
        Assert.Equal(Hosts, Show(Open().Recall(Q("host"))));
    }

    public override void Dispose()
    {
        base.Dispose();
        _scratch.Dispose();
    }

    private protected override void Load(string fixture) => File.Copy(PathOf($"{fixture}.db"), Location, overwrite: true);

    private protected override Brain Create((string Name, object? Value)[] options) =>
        new SqliteBrain(Options(null, [(BrainOptions.Path, Location), .. options]));

    private protected override object? Execute(string statements) => Sql(Location, statements);
}
