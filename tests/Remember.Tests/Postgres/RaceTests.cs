namespace Remember.Tests.Postgres;

/// <summary>A call that reads and then writes, while another writer changes what it reads.</summary>
[Collection(nameof(SharedServer))]
public sealed class RaceTests(SharedServer shared) : PostgresTest(shared.Server)
{
    [Fact]
    public void A_transaction_inside_an_update_locks_what_it_reads()
    {
        Set("n", 0);
        Store.Update(Q("other"), _ => Store.RunTransaction(() =>
        {
            Get("n");
            Meanwhile(() => Fails(ErrorId.StoreBusy, () => Hasty.Remember(Q("n"), F(1))));
            return F(1);
        }));
    }

    [Fact]
    public void Writers_of_one_record_take_turns_and_those_of_another_do_not_wait()
    {
        Set("host,web1", Map(("a", 0), ("b", 0)));
        Set("host,web2", Map(("a", 0)));
        Store.Update(Q("host,web1,a"), _ =>
        {
            Meanwhile(() => Fails(ErrorId.StoreBusy, () => Hasty.Remember(Q("host,web1,b"), F(1))));
            Meanwhile(() => Hasty.Remember(Q("host,web2,a"), F(1)));
            return F(1);
        });
        Assert.Equal("{web1:{a:1,b:0},web2:{a:1}}", Get("host"));
    }

    [Fact]
    public async Task Blocks_that_write_different_fields_of_a_record_neither_deadlock_nor_lose_a_write()
    {
        Set("shared", Map(("0", 0), ("1", 0), ("2", 0), ("3", 0)));
        using var together = new Barrier(4);
        Fact Count(int field)
        {
            together.SignalAndWait(Patient);
            return Store.Update(Q($"shared,{field}"), n => F((int)((Scalar)n!).Value! + 1))!;
        }

        await Task.WhenAll(Enumerable.Range(0, 4).Select(field => Elsewhere(() =>
            Enumerable.Range(0, 20).Select(_ => Store.Update(Q($"own{field}"), _ => Count(field))).ToList())));

        Assert.Equal("{0:20,1:20,2:20,3:20}", Get("shared"));
    }

    [Fact]
    public void A_layered_store_locks_the_list_that_it_rewrites()
    {
        Set("list", List(Map(("n", 0)), Map(("n", 0))));
        new Store(new LayeredBrain([Store], Options())).Update(Q("list,0,n"), _ =>
        {
            Meanwhile(() => Fails(ErrorId.StoreBusy, () => Hasty.Remember(Q("list,1,n"), F(1))));
            return F(1);
        });
        Assert.Equal("[{n:1},{n:0}]", Get("list"));
    }

    [Fact]
    public void A_write_that_waited_keeps_no_history_that_was_turned_off_meanwhile()
    {
        var recording = Open(("History", 60));
        recording.Remember(Q("n"), F(0));
        Task? write = null;
        Store.Update(Q("n"), _ =>
        {
            write = Elsewhere(() => Done(() => recording.Remember(Q("n"), F(2))));
            WaitForWaiters(1);
            Sql("UPDATE setting SET value = '0' WHERE name = 'history_milliseconds'; DELETE FROM history");
            return null;
        });
        WaitUntil(() => write!.IsCompletedSuccessfully);
        Assert.Equal(0L, Sql("SELECT count(*) FROM history"));
    }

    [Fact]
    public void The_removal_of_an_element_is_recorded_after_changes_to_the_others()
    {
        var store = Open(("History", 60));
        store.Remember(Q("list"), List(Map(("n", 1)), Map(("n", 2))));
        store.RunTransaction(() =>
        {
            store.Recall(Q("list,0"));
            Meanwhile(() => Set("list,1,n", 20));
            store.Forget(Q("list,0"));
            return 0;
        });
        store.Undo(Tx, Q("list"), since: null, force: false);
        Assert.Equal("[{n:1},{n:20}]", Get("list"));
    }

    [Fact]
    public void Since_finds_a_late_write_of_a_transaction_that_took_its_lock_early()
    {
        var store = Open(("History", 60));
        store.Remember(Q("m,a"), F(0));
        store.Remember(Q("m,b"), F(0));
        var since = store.RunTransaction(() =>
        {
            store.Recall(Q("m,a"));
            Meanwhile(() => Set("m,b", 1));
            Thread.Sleep(60);
            var now = DateTime.UtcNow;
            Thread.Sleep(500);
            store.Remember(Q("m,a"), F(1));
            return now;
        });
        store.Undo(Tx, Q("m"), since, force: false);
        Assert.Equal("{a:0,b:1}", Get("m"));
    }
}
