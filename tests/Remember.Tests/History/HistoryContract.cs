using Remember.Core.Transfer;
using Remember.Core.Undo;

namespace Remember.Tests.History;

/// <summary>What a history does, whatever its brain. Each brain's subclass says how to open one.</summary>
public abstract partial class HistoryContract : IDisposable
{
    private static readonly Lifetime AnHour = new(TimeSpan.FromHours(1));

    private readonly List<Store> _opened = [];

    private protected ScratchFolder Scratch { get; } = new();

    private protected Store Store { get => field ??= Open(); set; }

    public void Dispose()
    {
        _opened.ForEach(store => store.Close());
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void It_has_the_changes_at_and_beneath_a_que_and_those_of_a_parent_that_altered_it()
    {
        Set("host", Map(("web1", Map(("os", "bsd"))), ("web2", 2)));
        Set("host,web1,os", "linux");
        Set("host,web1,os", "linux");
        Set("host", Map(("web1", Map(("os", "linux"), ("up", true)))));
        Set("other", 1);
        Store.Forget(Q("HOST"));
        Assert.Equal(
            ["Removed host,web1,os 'linux' missing", "Set host,web1,os 'bsd' 'linux'", "Set host,web1,os missing 'bsd'"],
            Lines("host,web1,os"));
        Assert.Equal(5, Lines("host").Length);
    }

    [Fact]
    public void A_transaction_is_one_change_and_what_is_rolled_back_is_none()
    {
        Assert.Throws<DivideByZeroException>(() => Store.RunTransaction(() => SetAndFail("a")));
        Store.RunTransaction(() =>
        {
            Assert.Throws<DivideByZeroException>(() => Store.RunTransaction(() => SetAndFail("b")));
            Set("c", 1);
            Set("d", 2);
            return 0;
        });
        Set("e", 3);
        Assert.Equal(["Set e missing 3", "Set d missing 2", "Set c missing 1"], Lines(""));
        Assert.Equal(2, Changes("").DistinctBy(change => change.Record.GlobalChangeId).Count());
    }

    [Fact]
    public void An_undo_changes_only_its_que_and_puts_a_key_back_in_its_place()
    {
        Set("host", Map(("a", 1), ("B", 2), ("c", 3), ("d", 4)));
        Store.ForgetWhen(Q("host"), (key, _) => key is "B" or "d");
        Set("host,a", 5);
        Undo("host,b");
        Assert.Equal("{a:5,B:2,c:3}", Get("host"));
        Assert.Equal("Undone", Changes("host")[0].Action);
    }

    [Fact]
    public void Undoing_the_removal_of_an_element_overwrites_no_other()
    {
        Set("list", List("a", "b", "c"));
        Store.Forget(Q("list,1"));
        Set("list,0", "z");
        Undo("list,1");
        Assert.Equal("['z','b','c']", Get("list"));
    }

    [Fact]
    public void An_undo_at_an_index_is_refused_if_the_change_has_shifted_the_whole_list()
    {
        Set("list", List("a", "b", "c", "d", "e"));
        Store.ForgetWhen(Q("list"), (index, _) => index is 1 or 3);
        Undo("list,1");
        Fails(ErrorId.UndoConflict, () => Undo("list,3", force: true));
        Assert.Equal("['a','b','c','e']", Get("list"));

        Set("list", List("b", "c", "e", "f"));
        Assert.All(["list,0", "list,3"], que => Fails(ErrorId.UndoConflict, () => Undo(que)));
        Set("list", List("b", "x", "y", "f"));
        Undo("list,1");
        Assert.Equal("['b','c','y','f']", Get("list"));
    }

    [Theory]
    [InlineData("bcd")]
    [InlineData("dcb")]
    [InlineData("bdc")]
    public void Keys_that_went_together_come_back_in_order_one_by_one(string keys)
    {
        Set("m", Map(("a", 1), ("b", 2), ("c", 3), ("d", 4), ("e", 5)));
        Store.ForgetWhen(Q("m"), (key, _) => key is "b" or "c" or "d");
        keys.ToList().ForEach(key => Undo($"m,{key}"));
        Assert.Equal("{a:1,b:2,c:3,d:4,e:5}", Get("m"));
    }

    [Fact]
    public void A_transaction_that_undoes_and_then_writes_is_one_change()
    {
        Set("n", 1);
        Set("n", 2);
        Store.RunTransaction(() =>
        {
            Undo("n");
            Set("n", 9);
            return 0;
        });
        Undo("n");
        Assert.Equal("2", Get("n"));
        Undo("n");
        Assert.Equal("1", Get("n"));
    }

    [Theory]
    [InlineData("host,new", 1)]
    [InlineData("host,new", 4000)]
    [InlineData("host,spare,old", 1)]
    public void What_expires_comes_back_with_a_rename_or_a_move(string to, int records)
    {
        Set("host,old", Records(records));
        Store.Remember(Q("host,old,lease"), F("live"), lifetime: AnHour);
        Store.Move(Tx, Q("host,old"), Store, Q(to), force: false);
        Undo("host");
        Assert.Equal(("'live'", "missing"), (Get("host,old,lease"), Get(to)));
        Assert.NotEqual(Fact.Never, Store.Recall(Q("host,old,lease"))!.Deadline);
    }

    [Fact]
    public void What_expires_does_not_go_to_another_key_that_only_has_the_same_value()
    {
        Set("k,a,x", 1);
        Store.RunTransaction(() =>
        {
            Store.Forget(Q("k,a"));
            Set("k,b", Map(("x", 1)));
            return 0;
        });
        Store.Remember(Q("k,b,token"), F("secret"), lifetime: AnHour);
        Undo("k");
        Assert.Equal("{a:{x:1},b:{token:'secret'}}", Get("k"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_removal_of_what_expires_is_not_taken_for_the_change_before_it(bool byUpdate)
    {
        Set("app,port", 1);
        Set("app,port", 2);
        Store.Remember(Q("app,token"), F("secret"), lifetime: AnHour);
        if (byUpdate)
        {
            Store.Update(Q("app"), app => app!.Without(["token"]));
        }
        else
        {
            Store.Forget(Q("app,token"));
        }

        Assert.Equal(2, Lines("app").Length);
        Assert.Contains("expiry time", Fails(ErrorId.NothingToUndo, () => Undo("app")).Message, StringComparison.Ordinal);
        Undo("app", force: true);
        Assert.Equal("{port:1}", Get("app"));
        Undo("app");
        Assert.Equal("missing", Get("app"));
    }

    [Fact]
    public void An_undo_inside_a_transaction_reverts_what_that_has_done()
    {
        Set("a", 1);
        Store.RunTransaction(() =>
        {
            Set("a", 2);
            Undo("a");
            return 0;
        });
        Assert.Equal("1", Get("a"));
        Undo("a");
        Assert.Equal("missing", Get("a"));
    }

    [Fact]
    public void What_expires_is_never_kept_and_does_not_stand_in_the_way()
    {
        Set("app", Map(("port", 1)));
        Store.Remember(Q("app,cache,token"), F("secret"), lifetime: AnHour);
        Store.Remember(Q("app,session"), Map(), lifetime: AnHour);
        Set("app,session,user", "secret");
        Store.Update(Q("app"), app => app!.With("port", F(2)));
        Undo("app");
        Assert.Equal("{port:1,cache:{token:'secret'},session:{user:'secret'}}", Get("app"));

        Store.Forget(Q("app"));
        Assert.DoesNotContain("secret", string.Concat(Lines("")), StringComparison.Ordinal);
        Undo("app");
        Assert.Equal("{port:1,cache:{}}", Get("app"));
        Undo("app");
        Assert.Equal("{port:1}", Get("app"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Many_children_removed_at_once_come_back_in_order(bool fromList)
    {
        var elements = Enumerable.Range(0, 2500).Select(n => n == 6 ? Records(2000) : F(n));
        var all = fromList
            ? new FactList([.. elements])
            : (Fact)Map([.. elements.Select((fact, n) => ($"k{n}", (object?)fact))]);
        Set("all", all);
        Store.ForgetWhen(Q("all"), (_, fact) => fact is not Scalar { Value: int n } || n % 7 != 0);
        Undo("all");
        Assert.True(all.SameAs(Store.Recall(Q("all"))!));
    }

    [Fact]
    public void The_oldest_changes_go_at_the_cap_and_the_latest_that_is_too_large_stays()
    {
        Store = Open(("HistorySize", "8KB"));
        foreach (string key in new[] { "first", "second" })
        {
            Set(key, Records(4000));
            Store.Forget(Q(key));
        }

        var start = DateTime.UtcNow;
        for (int i = 0; i < 120; i++)
        {
            Set("n", i);
        }

        Assert.InRange(Lines("n").Length, 10, 100);
        Assert.Contains("no longer kept", Fails(ErrorId.NothingToUndo, () => Undo("first")).Message, StringComparison.Ordinal);
        Fails(ErrorId.NothingToUndo, () => Undo("n", start));
        Undo("second");
        Assert.Equal(4000, Store.List(Q("second")).Count);
    }

    [Fact]
    public void With_the_history_off_or_cleared_there_is_nothing_to_undo()
    {
        Set("a", 1);
        Store.Optimize(Tx, clearHistory: true);
        Assert.Equal(0, Store.HistorySize(Tx));
        Assert.Contains("no longer kept", Fails(ErrorId.NothingToUndo, () => Undo("a")).Message, StringComparison.Ordinal);

        Store = Open(("History", 0));
        Set("a", 1);
        Assert.Contains("is off", Fails(ErrorId.NothingToUndo, () => Undo("a")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_change_is_recorded_at_the_fields_that_differ_in_whatever_order_the_keys_come()
    {
        var numbers = List([.. Enumerable.Range(0, 100).Cast<object?>()]);
        Set("st", Map(("runs", 1), ("numbers", numbers), ("a", Map(("x", 1), ("y", 2)))));
        var before = Store.Recall(Q("st"))!;
        Set("st", Map(("a", Map(("y", 2), ("x", 1))), ("numbers", numbers), ("runs", 2)));
        Assert.Equal("Set st,runs 1 2", Assert.Single(Lines("st").SkipLast(1)));
        Undo("st");
        Assert.True(before.SameAs(Store.Recall(Q("st"))!));
    }

    [Theory]
    [InlineData("a", "b")]
    [InlineData("B", "a")]
    public void A_write_that_only_rearranges_keys_is_a_change_of_its_own(string first, string second)
    {
        Set("m", Map(("b", 1), ("a", 1)));
        Set("m", Map((first, 1), (second, 1)));
        Set("m,a", 2);
        Assert.Equal($"Set m {{b:1,a:1}} {{{first}:1,{second}:1}}", Lines("m")[1]);
        Undo("m");
        Fails(ErrorId.UndoConflict, () => Store.Undo(Tx, [Changes("m")[^1]], force: false));
        Undo("m");
        Assert.Equal("{b:1,a:1}", Get("m"));
    }

    [Fact]
    public void A_changes_own_time_has_all_of_it()
    {
        Set("m", Map(("a", 0), ("b", 0)));
        Together(() => SetEach(("m,a", 1), ("m,b", 1)));
        foreach (var time in Changes("m")[..2].Select(change => change.Record.Time))
        {
            Assert.Equal("{a:1,b:1}", Show(Past.Read(Store, Tx, Q("m"), time, toCompare: false).Then));
            Assert.Empty(Store.Changes(Tx, Q("m"), time, int.MaxValue));
            Fails(ErrorId.NothingToUndo, () => Undo("m", time));
        }
    }

    [Fact]
    public void A_key_comes_back_in_its_place_though_the_one_before_it_has_gone_with_its_expiry_time()
    {
        Set("m,a", 1);
        Store.Remember(Q("m,token"), F("live"), lifetime: AnHour);
        SetEach(("m,b", 2), ("m,c", 3));
        var then = Now();
        SetEach(("m,b", null), ("m,token", null));
        Assert.Equal("{a:1,b:2,c:3}", Show(Past.Read(Store, Tx, Q("m"), then, toCompare: false).Then));
    }

    [Fact]
    public void An_undo_leaves_values_that_expire_and_needs_force_to_replace_them()
    {
        SetEach(("u", 5), ("u", null), ("u,name", "ann"));
        Store.Remember(Q("u,token"), F("live"), lifetime: AnHour);
        Undo("u");
        Assert.Equal("{token:'live'}", Get("u"));
        Assert.Contains("that expire", Fails(ErrorId.UndoConflict, () => Undo("u")).Message, StringComparison.Ordinal);
        Undo("u", force: true);
        Store.Remember(Q("u"), F(6), lifetime: AnHour);
        Undo("u");
        Assert.Equal(("5", Fact.Never), (Get("u"), Store.Recall(Q("u"))!.Deadline));
    }

    /// <summary>With REMEMBER_TEST_FULL_SIZE there are 500,000 heartbeats, under the default size.</summary>
    [Fact]
    public void A_heartbeat_loses_its_own_history_and_nobody_elses()
    {
        var (beats, cap) = Environment.GetEnvironmentVariable("REMEMBER_TEST_FULL_SIZE") is null
            ? (600, 32 << 10)
            : (500_000, 32 << 20);
        Store = Open(("HistorySize", cap));
        var start = Now();
        Set("host", Records(3));
        Store.Forget(Q("host,r1"));
        for (int i = 0; i < beats; i++)
        {
            Set("beat", i);
        }

        Assert.InRange(Store.HistorySize(Tx), cap / 2, cap);
        var listener = new Stoppable(default);
        Assert.Equal(2, Store.Changes(new Transaction(listener), Q("host"), start, int.MaxValue).Count);
        Assert.Empty(listener.Warnings);
        Fails(ErrorId.HistoryIncomplete, () => Store.Changes(Tx, Q("beat"), start, int.MaxValue));
        Store.Changes(new Transaction(listener), Q("beat"), since: null, int.MaxValue);
        Assert.Contains("complete only from", Assert.Single(listener.Warnings), StringComparison.Ordinal);
        Undo("host");
        Assert.True(Records(3).SameAs(Store.Recall(Q("host"))!));
    }

    [Fact]
    public void An_undo_does_not_step_over_a_change_that_was_dropped()
    {
        Store = Open(("HistorySize", "8KB"));
        Set("app,hosts", Records(4000));
        Set("app,hosts", "gone");
        Set("app,owner", new string('a', 1500));
        Set("app,owner", new string('b', 1500));
        for (int i = 0; i < 200; i++)
        {
            Set($"other{i}", i);
        }

        Fails(ErrorId.NothingToUndo, () => Undo("app"));
        Assert.Equal("'gone'", Get("app,hosts"));
    }

    [Fact]
    public void Lines_are_one_undo_and_take_the_parents_that_their_change_made()
    {
        Set("job", Map(("id", 1)));
        Store.Forget(Q("job"));
        Set("job,a,b", 1);
        Set("other", 1);
        var lines = Changes("job");
        Fails(ErrorId.UndoConflict, () => Store.Undo(Tx, [Changes("other")[0], lines[1]], force: false));
        Assert.Equal("{job:{a:{b:1}},other:1}", Get(""));
        Store.Undo(Tx, lines[..2], force: false);
        Assert.Equal("{id:1}", Get("job"));
    }

    [Theory]
    [InlineData("bdc")]
    [InlineData("abcde")]
    [InlineData("edcba")]
    public void Keys_that_were_removed_one_by_one_come_back_in_their_places(string keys)
    {
        Set("m", Map([.. "abcde".Select(key => ($"{key}", (object?)Records(40)))]));
        var (before, start) = (Store.Recall(Q("m"))!, Now());
        foreach (bool together in new[] { true, false })
        {
            keys.ToList().ForEach(key => Store.Forget(Q($"m,{key}")));
            Set("elsewhere", Records(30));
            (together ? "." : keys).ToList().ForEach(_ => Undo("m", together ? start : null));
            Assert.True(before.SameAs(Store.Recall(Q("m"))!));
        }
    }

    private protected static FactMap Records(int count) =>
        Map([.. Enumerable.Range(0, count).Select(n => ($"r{n}", (object?)Map(("n", n), ("name", $"record {n}"))))]);

    /// <summary>A new, empty brain.</summary>
    private protected abstract Brain Create(BrainOptions options);

    private protected Store Open(params (string Name, object? Value)[] options) =>
        Opened(Create(Options(null, [("History", 3600), .. options])));

    private protected Store Opened(Brain brain)
    {
        brain.Verify(Tx.Caller);
        _opened.Add(new Store(brain));
        return _opened[^1];
    }

    private protected void Set(string que, object? value) => Store.Remember(Q(que), F(value));

    private protected string Get(string que) => Show(Store.Recall(Q(que)));

    private protected void Undo(string que, DateTime? since = null, bool force = false) => Store.Undo(Tx, Q(que), since, force);

    private protected List<Change> Changes(string que) => Store.Changes(Tx, Q(que), since: null, int.MaxValue);

    private protected string[] Lines(string que) =>
        [.. Changes(que).Select(change => $"{change.Action} {change.Que} {Show(change.Before(Tx))} {Show(change.After(Tx))}")];

    private int SetAndFail(string que)
    {
        Set(que, 1);
        throw new DivideByZeroException();
    }
}
