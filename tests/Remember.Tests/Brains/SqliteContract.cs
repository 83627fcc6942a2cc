using Remember.Core.Brains.Sql;
using Remember.Sqlite;
using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public class SqliteContract : TypedBrainContract
{
    private protected virtual int RecordLimit => RecordText.UsualLimit;

    private string File => Store.Brain.Location!;

    [Fact]
    public void A_database_records_its_case_rule()
    {
        var made = Open((BrainOptions.CaseSensitive, true));
        made.Remember(Q("a"), F(1));
        made.Remember(Q("A"), F(2));

        Assert.Equal("2", Show(Open((BrainOptions.Path, made.Brain.Location)).Recall(Q("A"))));
        var otherRule = Open((BrainOptions.Path, made.Brain.Location), (BrainOptions.CaseSensitive, false));
        Fails(ErrorId.InvalidOption, () => otherRule.Brain.Verify(Tx.Caller));
    }

    [Theory]
    [InlineData("PRAGMA user_version = 3", "StoreTooNew")]
    [InlineData("PRAGMA application_id = 0", "StoreCorrupt")]
    [InlineData("DROP TABLE setting", "StoreCorrupt")]
    public void A_file_that_this_release_did_not_write_is_refused_and_left_untouched(string tampering, string id)
    {
        Set("a", 1);
        Store.Brain.Release();
        Sql(File, tampering);
        byte[] before = System.IO.File.ReadAllBytes(File);

        Assert.Contains(File, Fails(Enum.Parse<ErrorId>(id), () => Get("a")).Message, StringComparison.Ordinal);
        Fails(Enum.Parse<ErrorId>(id), () => Set("a", 2));
        Assert.Equal(before, System.IO.File.ReadAllBytes(File));
        Assert.Single(Scratch.Names());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(8192)]
    public void A_file_that_is_no_database_is_refused_and_left_untouched(int size)
    {
        System.IO.File.WriteAllBytes(File, new byte[size]);

        Fails(ErrorId.StoreCorrupt, () => Set("a", 1));
        Assert.Equal(new byte[size], System.IO.File.ReadAllBytes(File));
    }

    [Fact]
    public void A_call_reads_only_the_rows_it_touches()
    {
        Set("list", List(1, 2, 3));
        Set("map,good", 4);
        Set("map,bad,deep", 2);
        Sql(File, "UPDATE fact SET value = 'not a number' WHERE value = '2'");

        Set("map,good", 5);
        Store.Append(Q("list"), [F(6)]);
        Assert.Equal("1", Show(Store.Pop(Q("list"), first: true)));
        Assert.Equal("5 6", $"{Get("map,good")} {Get("list,2")}");
        Assert.Equal(["good", "bad"], Store.List(Q("map")).Select(child => child.Key));

        Fails(ErrorId.StoreCorrupt, () => Get("list"));
        Fails(ErrorId.StoreCorrupt, () => Get("map"));
    }

    [Fact]
    public void The_view_shows_each_node_that_a_reader_sees()
    {
        Set("Job,42", List("gone", "x", 2.5));
        Store.Pop(Q("job,42"), first: true);
        Store.Remember(Q("late"), F(true), lifetime: new Lifetime(null, new DateTime(2999, 1, 2, 3, 4, 5, DateTimeKind.Utc)));
        Store.Remember(Q("past"), F(true), lifetime: new Lifetime(null, new DateTime(2999, 1, 1, 0, 0, 0, DateTimeKind.Utc)));
        Sql(File, "UPDATE fact SET expires = 1 WHERE key = 'past'");

        Assert.Equal(
            """["Job","42",0] String x |["Job","42",1] Double 2.5 |["Job","42"] List  |["Job"] Map  |"""
            + """["late"] Boolean True 2999-01-02 03:04:05|[] Map  """,
            Sql(File, """
                SELECT group_concat(
                    que || ' ' || type || ' ' || ifnull(value, '') || ' ' || ifnull(expires, ''), '|' ORDER BY que)
                FROM memory
                """));
    }

    [Fact]
    public void Writing_and_expiring_in_a_loop_leaves_the_size_level()
    {
        var store = Open(("Durability", "Normal"));
        long SizeAfter(int round)
        {
            for (int i = 0; i < 500; i++)
            {
                var lifetime = new Lifetime(TimeSpan.FromSeconds(50));
                store.Remember(Q($"cache,{round}-{i}"), Map(("text", new string('x', 500))), lifetime: lifetime);
                Clock.Advance(TimeSpan.FromSeconds(1));
            }

            store.Brain.Release();
            return new FileInfo(store.Brain.Location!).Length;
        }

        long first = SizeAfter(0);
        Assert.All([1, 2, 3], round => Assert.InRange(SizeAfter(round), 0, first + 8192));
    }

    [Fact]
    public void A_store_whose_file_is_deleted_starts_afresh()
    {
        Set("a", 1);
        if (OperatingSystem.IsWindows())
        {
            // Windows does not let an open file be deleted.
            Store.Brain.Release();
        }

        System.IO.File.Delete(File);
        Set("b", 2);
        Store.Brain.Release();

        Assert.Equal("{b:2}", Get(""));
    }

    [Fact]
    public void A_link_leads_to_the_store_also_before_that_exists()
    {
        System.IO.File.CreateSymbolicLink(Scratch.File("link.db"), File);

        Open((BrainOptions.Path, Scratch.File("link.db"))).Remember(Q("a"), F(1));

        Assert.Equal("{a:1}", Get(""));
    }

    [Fact]
    public async Task Many_may_make_the_first_write_at_once()
    {
        string path = Scratch.File(OperatingSystem.IsWindows() ? "new/folder/it's; a=b.db" : "new/folder/it's \"a\"; b=c?.db");
        var stores = Enumerable.Range(0, 6).Select(_ => Open((BrainOptions.Path, path))).ToList();

        await Task.WhenAll(stores.Select((store, i) => Elsewhere(() => store.Update(Q($"k{i}"), _ => F(i)))));

        Assert.Equal(6, stores[0].List(Que.Root).Count);
        Assert.True(System.IO.File.Exists(path));
    }

    [Fact]
    public void A_second_store_on_the_file_cannot_write_from_inside_the_first_ones_transaction()
    {
        var second = Open((BrainOptions.Path, File));

        Fails(ErrorId.StoreBusy, () => Store.RunTransaction(() => second.Update(Q("a"), _ => F(1))));
    }

    private protected override Brain Create(BrainOptions options)
    {
        options[BrainOptions.Path] ??= Scratch.NewFile(".db");
        return new SqliteBrain(options) { RecordLimit = RecordLimit };
    }

    public sealed class WithoutRecords : SqliteContract
    {
        private protected override int RecordLimit => 0;
    }

    /// <summary>Records are split and made again all the time.</summary>
    public sealed class WithTinyRecords : SqliteContract
    {
        private protected override int RecordLimit => TinyRecordLimit;
    }
}
