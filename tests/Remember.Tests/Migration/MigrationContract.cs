using Remember.Core.Coordination;

namespace Remember.Tests.Migration;

/// <summary>What becomes of the stores in tests/fixtures, which earlier releases wrote.</summary>
public abstract partial class MigrationContract : IDisposable
{
    private protected const string Hosts = "{web1:{os:'linux',port:443,tags:['a','b']},web2:{port:81,tags:[]}}";

    private readonly List<Store> _opened = [];

    public static TheoryData<string> Fixtures => ["release-1.1", "release-1.1-trimmed", "release-1.2", "release-1.2-trimmed"];

    /// <summary>The format that the loaded store records.</summary>
    private protected abstract long Version { get; }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public void A_store_is_read_as_it_is_and_migrated_whole_by_its_first_write(string fixture)
    {
        Load(fixture);
        var store = Open();
        string before = Show(store.Recall(Que.Root));
        Assert.True(before.Length > 300);
        Assert.NotEmpty(store.RecallEach(Que.Root, recurse: true).ToList());
        Assert.Empty(HeldLock.Beneath(store, Tx, Que.Root));
        Assert.Equal(1, Version);

        store.Remember(Q("new"), Map(("a", 1)));

        Assert.Equal(2, Version);
        Assert.Equal($"{before[..^1]},new:{{a:1}}}}", Show(Open().Recall(Que.Root)));
    }

    [Fact]
    public void A_store_that_is_open_follows_a_migration_by_another()
    {
        Load("release-1.2");
        var (reader, walker, writer) = (Open(), Open(), Open());
        Assert.All([reader, walker, writer], store => Assert.Equal(Hosts, Show(store.Recall(Q("host")))));

        Open().Remember(Q("new"), Map(("a", 1)));

        Assert.Equal("1", Show(reader.Recall(Q("new,a"))));
        Assert.Equal("a", Assert.Single(walker.RecallEach(Q("new"))).Key);
        writer.RunTransaction(() => writer.Update(Q("new,a"), _ => F(2)));
        Assert.Equal("{a:2}", Show(reader.Recall(Q("new"))));
    }

    [Fact]
    public async Task Six_may_start_the_migration_at_once_while_another_reads()
    {
        Load("release-1.2");
        var stores = Enumerable.Range(0, 7).Select(_ => Open()).ToList();
        stores.ForEach(store => store.Recall(Q("host")));

        var writes = Task.WhenAll(stores.Skip(1).Select((store, i) => Elsewhere(() => store.Update(Q($"new,{i}"), _ => F(i)))));
        do
        {
            Assert.Equal(Hosts, Show(stores[0].Recall(Q("host"))));
        }
        while (!writes.IsCompleted);

        await writes;
        Assert.Equal((6, 2), (stores[0].List(Q("new")).Count, Version));
    }

    [Fact]
    public void A_map_of_format_1_becomes_a_record_when_it_is_written_whole()
    {
        Load("release-1.2");
        var store = Open();

        store.Update(Q("host,web1"), old => old!.With("port", F(80)));

        Assert.Equal(Hosts.Replace("443", "80", StringComparison.Ordinal), Show(store.Recall(Q("host"))));
        Assert.Equal(0L, Execute("SELECT count(*) FROM fact WHERE value = 'linux'"));
    }

    [Fact]
    public void The_first_write_may_come_in_the_middle_of_a_long_read()
    {
        Load("release-1.2");
        AddRecordsOfFormat1(6000);
        var store = Open();
        int seen = 0;

        foreach (var entry in store.RecallEach(Q("many")))
        {
            if (seen++ % 2000 == 0)
            {
                store.Remember(entry.Que, F("seen"));
            }
        }

        Assert.Equal((6000, 2), (seen, Version));
    }

    [Fact]
    public void A_backup_of_several_mounts_does_not_migrate()
    {
        Load("release-1.2");
        var brain = (LeafBrain)Open().Brain;

        Tx.Run(() => Tx.JoinAll(brain.Mounts.All, scope: WriteScope.NoChanges));

        Assert.Equal(1, Version);
    }

    public virtual void Dispose()
    {
        _opened.ForEach(store => store.Close());
        GC.SuppressFinalize(this);
    }

    private protected static string PathOf(string name) => Path.Join(AppContext.BaseDirectory, "fixtures", name);

    /// <summary>Makes the store that <see cref="Open"/> opens from a fixture.</summary>
    private protected abstract void Load(string fixture);

    private protected abstract Brain Create((string Name, object? Value)[] options);

    /// <summary>Runs SQL on the loaded store as another program would.</summary>
    private protected abstract object? Execute(string statements);

    private protected Store Open(params (string Name, object? Value)[] options)
    {
        _opened.Add(new Store(Create(options)));
        return _opened[^1];
    }

    /// <summary>Adds the map "many", with that many maps of one field, in the rows that release 1 would write.</summary>
    private protected void AddRecordsOfFormat1(int count) => Execute($"""
        INSERT INTO node (id, parent, name, key, kind, head, length, value)
        WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count})
        SELECT 9000000, 1, 'MANY', 'many', 1, 0, 0, NULL
        UNION ALL SELECT 9000000 + 2 * n, 9000000, CAST(n AS text), CAST(n AS text), 1, 0, 0, NULL FROM numbers
        UNION ALL SELECT 9000001 + 2 * n, 9000000 + 2 * n, 'N', 'n', 24, 0, 0, CAST(n AS text) FROM numbers
        """);
}
