namespace Remember.Tests.Postgres;

/// <summary>Who waits for whom, and what is left when writers meet.</summary>
[Collection(nameof(SharedServer))]
public sealed class WriterTests(SharedServer shared) : PostgresTest(shared.Server)
{
    [Theory]
    [InlineData("job,1", "job,2", false)]
    [InlineData("job,1", "job2", false)]
    [InlineData("list,0,k", "list,1,k", false)]
    [InlineData("job,1", "JOB,1", true)]
    [InlineData("job,1", "job", true)]
    [InlineData("job,1", "job,1,state", true)]
    [InlineData("list,0", "list,1", true)]
    public void An_update_holds_off_only_the_writers_of_related_ques(string held, string other, bool waits)
    {
        Set("list", List(Map(), Map()));

        Store.Update(Q(held), _ =>
        {
            Meanwhile(() => Assert.Equal(
                waits, Record.Exception(() => Hasty.Remember(Q(other), F(2))) is MemoryException { Id: ErrorId.StoreBusy }));
            return F(1);
        });

        Assert.Equal("1", Get(held));
        Assert.Equal(!waits, Get(other) == "2");
        AssertSound();
    }

    /// <summary>Such updates are held back from the server, and each kind of statement must still find them made.</summary>
    [Fact]
    public void A_transaction_sees_its_own_updates_of_one_row()
    {
        Set("list", List("first"));
        Set("record", Map(("text", "")));
        Store.RunTransaction(() =>
        {
            for (int i = 1; i <= 50; i++)
            {
                Set("record,text", new string('x', i));
                Assert.Equal($"{{text:'{new string('x', i)}'}}", Get("record"));
                Set("n", i);
                Store.Append(Q("list"), [F(i)]);
                Assert.Equal(($"{i}", $"{i}"), (Get("n"), Get($"list,{i}")));
            }

            Assert.Throws<DivideByZeroException>(() => Store.RunTransaction<int>(() =>
            {
                Set("n", "undone");
                Store.Append(Q("list"), [F("undone")]);
                throw new DivideByZeroException();
            }));
            Assert.Equal("'first'", Show(Store.Pop(Q("list"), first: true)));
            Assert.Equal(("1", "50", "missing"), (Get("list,0"), Get("n"), Get("list,50")));
            Set("n", 51);
            Set("n", List(52));
            Assert.Equal("52", Get("n,0"));
            return Done(() => Store.Append(Q("n"), [F(53)]));
        });

        Assert.Equal(("[52,53]", $"[{string.Join(',', Enumerable.Range(1, 50))}]"), (Get("n"), Get("list")));
        AssertSound();
    }

    [Theory]
    [InlineData(true, "{b:{1:1,2:2,3:3},c:4}")]
    [InlineData(false, "{b:{2:2},c:4}")]
    public void A_parent_that_a_transaction_is_making_holds_no_one_up(bool commits, string expected)
    {
        var failure = Record.Exception(() => Store.RunTransaction(() =>
        {
            Set("a,b,1", 1);
            Meanwhile(() => Hasty.Remember(Q("a,b,2"), F(2)));
            Meanwhile(() => Hasty.Remember(Q("a,c"), F(4)));
            Assert.Equal("2", Get("a,b,2"));
            Set("a,b,3", 3);
            Assert.Equal("{b:{1:1,2:2,3:3},c:4}", Get("a"));
            return commits ? 0 : throw new DivideByZeroException();
        }));

        Assert.Equal(commits ? null : typeof(DivideByZeroException), failure?.GetType());
        Assert.Equal(expected, Get("a"));
        AssertSound();
    }

    [Fact]
    public async Task Racing_writers_share_the_parents_that_they_make()
    {
        Store[] stores = [Open(), Open(), Open(), Open()];
        await Task.WhenAll(stores.Select((store, writer) => Elsewhere(() => Done(() =>
        {
            for (int round = 0; round < 40; round++)
            {
                store.Remember(Q($"{round},a,b,{writer}"), F(round));
            }
        }))));

        Assert.All(Enumerable.Range(0, 40), round => Assert.Equal(4, Store.List(Q($"{round},a,b")).Count));
        Assert.Equal(40, Store.List(Que.Root).Count);
        AssertSound();
    }

    [Fact]
    public async Task Writers_that_must_change_a_parent_take_turns()
    {
        Set("list", List([.. Enumerable.Range(0, 60).Cast<object>()]));
        Set("scalars", Map([.. Enumerable.Range(0, 15).Select(i => ($"{i}", (object?)i))]));

        await Task.WhenAll(Enumerable.Range(0, 3).Select(writer => Elsewhere(() => Done(() =>
        {
            for (int i = 0; i < 15; i++)
            {
                Store.Forget(Q($"list,{writer}"));
                Store.Update(Q($"scalars,{i},{writer}"), _ => F(1), force: true);
            }
        }))));

        Assert.Equal(15, Store.List(Q("list")).Count);
        Assert.All(Store.RecallEach(Q("scalars")), entry => Assert.Equal(3, entry.Fact.Children.Count));
        AssertSound();
    }

    [Fact]
    public void Forcing_a_way_through_an_element_leaves_the_rest_of_its_list_free()
    {
        Set("list", List("in the way", Map()));

        Store.Update(Q("list,1,k"), _ => F(FromElsewhere(() => Done(() => Hasty.Remember(Q("list,0,k"), F(1), force: true)))));

        Assert.Equal("[{k:1},{k:True}]", Get("list"));
    }

    [Fact]
    public void An_update_reads_other_ques_as_they_are_without_holding_them()
    {
        Set("setting", 1);

        Store.Update(Q("a"), _ =>
        {
            string before = Get("setting");
            Meanwhile(() => Hasty.Remember(Q("setting"), F(2)));
            return F(before + Get("setting"));
        });

        Assert.Equal("'12'", Get("a"));
    }

    [Fact]
    public void A_transaction_holds_what_it_has_read() => Store.RunTransaction(() =>
    {
        Get("a");
        return Done(() => Meanwhile(() => Fails(ErrorId.StoreBusy, () => Hasty.Remember(Q("a,b"), F(1)))));
    });

    [Fact]
    public async Task A_writer_that_waits_for_a_transaction_does_not_stand_in_its_way()
    {
        Set("a", Map(("n", 0)));

        await Store.RunTransaction(() =>
        {
            Set("a,n", 1);
            var waiter = Elsewhere(() => Store.Update(Q("a,n"), old => F($"after {Show(old)}")));
            WaitForWaiters(1);
            Set("a", Map(("n", 2)));
            return waiter;
        });

        Assert.Equal("'after 2'", Get("a,n"));
    }

    [Fact]
    public async Task Of_two_updates_that_write_each_others_que_one_is_told_and_changes_nothing()
    {
        var store = Store;
        using var both = new Barrier(2);
        Exception? Cross(string own, string other) => Record.Exception(() => store.Update(Q(own), _ =>
        {
            both.SignalAndWait(Patient);
            Set(other, own);
            return F(own);
        }));

        var outcomes = await Task.WhenAll(Elsewhere(() => Cross("a", "b")), Elsewhere(() => Cross("b", "a")));

        Assert.Contains("each waited", Assert.Single(outcomes.OfType<MemoryException>()).Message, StringComparison.Ordinal);
        Assert.Equal(Get("a"), Get("b"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ctrl_C_ends_a_wait(bool inTransaction)
    {
        using var stopping = new CancellationTokenSource();
        var other = Open((BrainOptions.Timeout, 600));
        Fact? Write() => other.Update(Q("a"), _ => F("late"));

        Store.Update(Q("a"), _ =>
        {
            var waiter = Elsewhere(() =>
            {
                Tx.Caller.Target = new Stoppable(stopping.Token);
                return Record.Exception(() => inTransaction ? other.RunTransaction(Write) : Write());
            });
            WaitForWaiters(1);
            stopping.Cancel();
            return F(waiter.WaitAsync(Patient).GetAwaiter().GetResult() is OperationCanceledException);
        });

        Assert.Equal("True", Get("a"));
    }

    [Fact]
    public void A_long_transaction_keeps_few_locks_and_leaves_other_branches_free()
    {
        long Locks() => (long)Sql("SELECT count(*) FROM pg_locks WHERE locktype IN ('advisory', 'transactionid')")!;

        Store.RunTransaction(() =>
        {
            for (int i = 0; i < 400; i++)
            {
                Store.RunTransaction(() => Done(() => Set($"host,{i},seen", i)));
            }

            Meanwhile(() => Hasty.Remember(Q("other"), F(1)));
            for (int i = 0; i < 400; i++)
            {
                Set($"top{i}", i);
            }

            Assert.InRange(Locks(), 1, 300);
            return 0;
        });

        Assert.Equal((400, 402), (Store.List(Q("host")).Count, Store.List(Que.Root).Count));
        AssertSound();
    }

    [Fact]
    public void A_nested_transaction_that_is_undone_claims_its_ques_anew()
    {
        Store.RunTransaction(() =>
        {
            Assert.Throws<DivideByZeroException>(() =>
                Store.RunTransaction(() => Done(() => Set("a,b", 1)) ? throw new DivideByZeroException() : 0));
            Meanwhile(() => Hasty.Remember(Q("a,b"), F(2)));
            Assert.Equal("2", Get("a,b"));
            return Done(() => Meanwhile(() => Fails(ErrorId.StoreBusy, () => Hasty.Remember(Q("a,b"), F(3)))));
        });

        AssertSound();
    }

    [Fact]
    public void Order_is_that_of_writing_across_machines_and_in_a_large_write()
    {
        Store.RunTransaction(() =>
        {
            Set("first", 0);
            Meanwhile(() => Hasty.Append(Q("list"), [F(0)]));
            return Done(() => Store.Append(Q("list"), [.. Enumerable.Range(1, 70_000).Select(i => F(i))]));
        });
        Open().Append(Q("list"), [F(70_001)]);

        var list = (FactList)Store.Recall(Q("list"))!;
        Assert.Equal(Enumerable.Range(0, 70_002), list.Elements.Select(each => (int)((Scalar)each).Value!));
    }
}
