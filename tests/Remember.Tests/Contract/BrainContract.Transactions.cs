namespace Remember.Tests.Contract;

public abstract partial class BrainContract
{
    [Fact]
    public async Task Racing_updates_each_run_once_and_none_is_lost()
    {
        var store = Store;
        int runs = 0;
        Fact Lengthen(Fact? old)
        {
            Interlocked.Increment(ref runs);
            return F((old as Scalar)?.Value + "x");
        }

        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ =>
            Elsewhere(() => Enumerable.Range(0, 15).Select(_ => store.Update(Q("a,tally"), Lengthen)).ToArray())));

        Assert.Equal(60, runs);
        Assert.Equal($"'{new string('x', 60)}'", Get("a,tally"));
    }

    [Fact]
    public void An_update_that_throws_stores_nothing_and_frees_the_brain()
    {
        Set("a", "1");

        Assert.Throws<DivideByZeroException>(() => Store.Update(Q("a"), _ =>
        {
            Set("b", "side effect");
            throw new DivideByZeroException();
        }));

        Assert.Equal("{a:'1'}", Get(""));
        Assert.Equal("'2'", FromElsewhere(() => Show(Store.Update(Q("a"), _ => F("2")))));
    }

    [Fact]
    public void A_transaction_sees_its_own_changes_and_others_see_none_until_it_ends()
    {
        Set("x", "old");

        Store.RunTransaction(() =>
        {
            Set("x", "new");
            Set("y", "new");
            Assert.Equal("{x:'new',y:'new'}", Get(""));
            Assert.Equal("{x:'old'}", FromElsewhere(() => Get("")));
            return 0;
        });

        Assert.Equal("{x:'new',y:'new'}", FromElsewhere(() => Get("")));
    }

    [Fact]
    public void Looking_for_a_missing_key_in_a_transaction_leaves_its_map_as_it_is()
    {
        Set("m,a", "1");

        Store.RunTransaction(() =>
        {
            Assert.Equal("{a:'1'}", Get("m"));
            Assert.Equal("missing", Get("m,b"));
            return Store.Update(Q("m"), map => map!.With("b", F("2")));
        });

        Assert.Equal("{a:'1',b:'2'}", Get("m"));
    }

    [Fact]
    public void A_transaction_that_throws_is_undone()
    {
        Set("m", Map(("a", "1"), ("b", Map(("c", "2"))), ("d", "3")));

        Assert.Throws<DivideByZeroException>(() => Store.RunTransaction<int>(() =>
        {
            Store.Forget(Q("m,a"));
            Set("m,d,e", "4", force: true);
            Set("new,key", "5");
            throw new DivideByZeroException();
        }));

        Assert.Equal("{m:{a:'1',b:{c:'2'},d:'3'}}", Get(""));
    }

    [Fact]
    public void A_failed_store_call_fails_the_transaction_even_if_it_is_caught()
    {
        Fails(ErrorId.TransactionFailed, () => Store.RunTransaction(() =>
        {
            Set("x", "1");
            return Fails(ErrorId.NotAMap, () => Set("x,y", "2"));
        }));

        Assert.Equal("{}", Get(""));
    }

    [Fact]
    public void A_nested_transaction_that_throws_is_undone_alone()
    {
        Store.RunTransaction(() =>
        {
            Set("x", "outer");
            Assert.Throws<DivideByZeroException>(() => Store.RunTransaction<int>(() =>
            {
                Set("x", "inner");
                Set("y", "inner");
                throw new DivideByZeroException();
            }));
            return Store.RunTransaction(() => Store.Update(Q("z"), _ => F("kept")));
        });

        Assert.Equal("{x:'outer',z:'kept'}", Get(""));
    }

    [Fact]
    public void A_nested_transaction_that_throws_takes_the_finished_ones_inside_it_along()
    {
        Store.RunTransaction(() =>
        {
            Set("x", "outer");
            return Assert.Throws<DivideByZeroException>(() => Store.RunTransaction<int>(() =>
            {
                Set("y", "middle");
                Store.RunTransaction(() => Store.Update(Q("z"), _ => F("inner")));
                throw new DivideByZeroException();
            }));
        });

        Assert.Equal("{x:'outer'}", Get(""));
    }

    [Fact]
    public void A_writer_waits_no_longer_than_the_timeout()
    {
        var store = Open((BrainOptions.Timeout, 0.05));

        MemoryException WriteLate() => Fails(ErrorId.StoreBusy, () => store.Remember(Q("x"), F("late")));
        store.Update(Q("x"), _ => F(FromElsewhere(WriteLate).Id.ToString()));

        Assert.Equal("'StoreBusy'", Show(store.Recall(Q("x"))));
    }
}
