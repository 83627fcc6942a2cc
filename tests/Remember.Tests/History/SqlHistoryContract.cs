using Remember.Core.Brains.Sql;
using Remember.Core.Transfer;
using Remember.Core.Undo;

namespace Remember.Tests.History;

/// <summary>What the histories of both databases do. Plain SQL stands for a writer that keeps no history.</summary>
public abstract class SqlHistoryContract : HistoryContract
{
    private int _opened;

    [Theory]
    [InlineData(3, "host")]
    [InlineData(3, "host,r1")]
    [InlineData(500, "host")]
    [InlineData(500, "host,r1")]
    public void A_change_without_a_record_is_a_conflict_unless_forced(int records, string que)
    {
        Set("host", Records(records));
        Execute("UPDATE fact SET value = replace(value, '\"record 1\"', '\"theirs\"')");
        Fails(ErrorId.UndoConflict, () => Undo(que));
        Assert.Equal("'theirs'", Get("host,r1,name"));
        Undo(que, force: true);
        Assert.Equal("missing", Get("host,r1"));
    }

    [Fact]
    public void A_change_without_a_record_is_found_between_two_others_and_is_no_conflict_elsewhere()
    {
        Set("other", "mine");
        Set("a", "mine");
        Execute("UPDATE fact SET value = 'theirs' WHERE value = 'mine'");
        Set("a", "later");
        Undo("");
        Assert.Equal("'theirs'", Get("a"));
        Fails(ErrorId.UndoConflict, () => Undo("a"));
    }

    [Fact]
    public void A_large_tree_is_detached_without_what_expires_and_deleted_with_its_change()
    {
        Set("host", Records(4000));
        Store.Remember(Q("host,r7,token"), Map(("text", "secret")), lifetime: new Lifetime(TimeSpan.FromHours(1)));
        Assert.InRange(Store.HistorySize(Tx), 1, 1000);
        Store.Forget(Q("host"));
        Assert.Equal(1L, Execute("SELECT count(*) FROM fact WHERE parent < 0"));
        Assert.Equal(0L, Execute("SELECT count(*) FROM fact WHERE expires IS NOT NULL OR value = 'secret'"));
        Assert.Equal(["Removed host,r7,n 7 missing", "Set host,r7,n missing 7"], Lines("host,r7,n"));
        Store.Optimize(Tx, clearHistory: true);
        Assert.Equal(1L, Execute("SELECT count(*) FROM fact"));
    }

    [Fact]
    public void A_large_map_is_renamed_and_back_without_being_copied()
    {
        Set("m", Map(("host", Records(4000)), ("last", 1)));
        var before = Store.Recall(Q("m"))!;
        Store.Move(Tx, Q("m,host"), Store, Q("m,server"), force: false);
        Set("m,server,r7,n", -1);
        Store.Move(Tx, Q("m,server"), Store, Q("m,SERVER"), force: false);

        Assert.InRange(Store.HistorySize(Tx), 1, 3000);
        Assert.Equal(["Removed m,host,r7,n 7 missing", "Set m,host,r7,n missing 7"], Lines("m,host,r7,n"));
        Undo("m");
        Undo("m");
        Undo("m");
        Assert.True(before.SameAs(Store.Recall(Q("m"))!));

        Store.Move(Tx, Q("m,host"), Store, Q("m,other"), force: false);
        Fails(ErrorId.UndoConflict, () => Undo("m,other"));
    }

    [Fact]
    public void A_tree_that_leaves_the_history_is_deleted_a_share_at_a_time()
    {
        Store = Open(("HistorySize", "8KB"));
        long Rows() => (long)Execute("SELECT count(*) FROM fact")!;
        foreach (string key in new[] { "first", "second" })
        {
            Set(key, Records(4000));
            Store.Forget(Q(key));
        }

        for (long rows = Rows(), writes = 0; rows > 12_010; rows = Rows())
        {
            Set("n", ++writes);
            Assert.InRange(rows - Rows(), 1, 300);
        }

        Undo("second");
        Assert.True(Records(4000).SameAs(Store.Recall(Q("second"))!));
    }

    [Fact]
    public void A_large_tree_is_compared_with_its_past_in_order_without_being_read()
    {
        Set("host", Records(8000));
        var (before, start) = (Store.Recall(Q("host"))!, Now());
        Set("host,new,os", "bsd");
        foreach (int n in new[] { 7000, 12, 11, 0, 500 })
        {
            Set($"HOST,r{n + 2},n", -1);
            Store.Forget(Q($"host,r{n}"));
        }

        Store.Update(Q("host,r300"), record => record!.Without(["n"]).With("up", F(true)));
        var (then, now) = Past.Read(Store, Tx, Q("host"), start, toCompare: true);
        Assert.Equal(Differences(before, Store.Recall(Q("host"))), Differences(then, now));
        Assert.InRange(now!.Children.Count, 1, 20);
    }

    [Theory]
    [InlineData("host")]
    [InlineData("host,r1,name")]
    public void The_past_is_not_given_for_a_value_that_a_write_without_a_record_has_changed(string que)
    {
        Set("host", Records(500));
        var start = Now();
        Execute("UPDATE fact SET value = replace(value, '\"record 1\"', '\"theirs\"')");
        Fails(ErrorId.HistoryIncomplete, () => Past.Read(Store, Tx, Q(que), start, toCompare: false));
        Set("host,r1,name", "mine");
        Fails(ErrorId.HistoryIncomplete, () => Past.Read(Store, Tx, Q(que), start, toCompare: true));
        Assert.Equal("'mine'", Show(Past.Read(Store, Tx, Q("host,r1,name"), Now(), toCompare: false).Then));
    }

    [Fact]
    public void An_import_in_parts_is_one_small_step()
    {
        Set("host", Records(9000));
        var imported = Map(("list", new FactList([.. Enumerable.Range(0, 12000).Select(n => F(n))])), ("map", Records(4000)));
        Store.Import(Tx, Q("host"), new Visit(0, "", imported).OpenedTo(2), merge: false, force: false);
        Assert.Equal(2L, Execute("SELECT count(*) FROM history WHERE length(step) < 1000"));
        Assert.True(imported.SameAs(Changes("host")[0].After(Tx)!));
        Undo("host");
        Assert.True(Records(9000).SameAs(Store.Recall(Q("host"))!));
    }

    [Fact]
    public void All_writers_follow_the_options_that_were_given_last()
    {
        Set("a", 1);
        var first = Store;
        Store = Opened(Reopen(Options()));
        Set("a", 2);
        Assert.Equal(2, Lines("a").Length);

        Opened(Reopen(Options(null, ("History", 0))));
        first.Remember(Q("a"), F(3));
        Assert.Equal(0L, Execute("SELECT count(*) FROM history"));
    }

    /// <summary>Another brain on the latest one's database.</summary>
    /// <summary>Each run of a model opens a store, so the models see all maps as records, none, and only the tiniest.</summary>
    private protected int NextRecordLimit() =>
        (_opened++ % 3) switch { 0 => RecordText.UsualLimit, 1 => TinyRecordLimit, _ => 0 };

    private protected abstract Brain Reopen(BrainOptions options);

    /// <summary>Runs SQL on the latest brain's database.</summary>
    private protected abstract object? Execute(string sql);
}
