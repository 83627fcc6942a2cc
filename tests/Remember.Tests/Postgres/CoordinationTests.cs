using Remember.Core.Coordination;

namespace Remember.Tests.Postgres;

[Collection(nameof(SharedServer))]
public sealed class CoordinationTests(SharedServer shared) : PostgresTest(shared.Server)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private readonly Holder _one = new(Guid.NewGuid(), "ann", "one", 1, DateTime.UnixEpoch.AddYears(61), new Que("a\0", ""));
    private readonly Holder _two = new(Guid.NewGuid(), "bob", "two", 2, DateTime.UnixEpoch, Que.Root);

    private LeafBrain Brain => (LeafBrain)Store.Brain;

    private ILeases Leases => Brain.Leases!;

    [Fact]
    public void A_lease_has_one_holder_until_it_is_released()
    {
        Assert.Equivalent(_one, Leases.Acquire(Tx.Caller, "job", _one, TimeSpan.MaxValue));
        Assert.Equivalent(_one, Leases.Acquire(Tx.Caller, "job", _two, Hour));
        Assert.Equivalent(_two, Leases.Acquire(Tx.Caller, "JOB", _two, Hour));
        Leases.Release(Tx.Caller, _two.Token);
        Assert.Equal(["job"], Leases.List(Tx.Caller).Keys);
        Leases.Release(Tx.Caller, _one.Token);

        Assert.False(Leases.Renew(Tx.Caller, "job", _one.Token, Hour));
        Assert.Equivalent(_two, Leases.Acquire(Tx.Caller, "job", _two, Hour));
        Assert.Equal("{}", Get(""));
    }

    [Fact]
    public void A_lease_that_has_run_out_can_be_renewed_until_another_takes_it()
    {
        Leases.Acquire(Tx.Caller, "job", _one, TimeSpan.Zero);
        Assert.True(Leases.Renew(Tx.Caller, "job", _one.Token, Hour));
        Assert.Equivalent(_one, Leases.Acquire(Tx.Caller, "job", _two, Hour));

        Leases.Renew(Tx.Caller, "job", _one.Token, TimeSpan.Zero);
        Assert.Equivalent(_two, Leases.Acquire(Tx.Caller, "job", _two, Hour));
        Assert.False(Leases.Renew(Tx.Caller, "job", _one.Token, Hour));
    }

    [Fact]
    public async Task Of_those_who_race_for_a_lease_all_learn_of_the_same_winner()
    {
        var leases = Leases;
        for (int round = 0; round < 10; round++)
        {
            var winners = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ =>
                Elsewhere(() => leases.Acquire(Tx.Caller, $"{round}", _one with { Token = Guid.NewGuid() }, Hour))));

            Assert.Single(winners.DistinctBy(holder => holder.Token));
        }
    }

    [Fact]
    public void Leases_work_while_a_transaction_holds_the_root_and_the_only_connection()
    {
        var store = Open(("ConnectionString", $"{Server.ConnectionString};Maximum Pool Size=1"));

        Assert.Throws<DivideByZeroException>(() => store.WhileLocked<int>(Tx, Que.Root, () =>
        {
            ((LeafBrain)store.Brain).Leases!.Acquire(Tx.Caller, "job", _one, Hour);
            throw new DivideByZeroException();
        }));

        Assert.Equivalent(_one, Leases.Acquire(Tx.Caller, "job", _two, Hour));
    }

    [Fact]
    public void A_lease_that_was_abandoned_long_ago_is_dropped()
    {
        Leases.Acquire(Tx.Caller, "abandoned", _one, Hour);
        Sql("UPDATE lease SET expires = 1");
        Leases.Acquire(Tx.Caller, "held", _one, Hour);

        Leases.Release(Tx.Caller, _two.Token);

        Assert.Equal("held", Sql("SELECT string_agg(name, ' ') FROM lease"));
    }

    [Fact]
    public void A_lock_and_its_line_need_only_the_rights_that_the_manual_lists()
    {
        Set("a", 1);
        Sql($"""
            CREATE ROLE {Namespace} LOGIN PASSWORD 'secret'; GRANT USAGE ON SCHEMA {Schema} TO {Namespace};
            GRANT SELECT ON ALL TABLES IN SCHEMA {Schema} TO {Namespace};
            GRANT INSERT, UPDATE, DELETE ON fact, lease, waiter TO {Namespace}; GRANT USAGE ON id_block TO {Namespace}
            """);
        var store = Open(("Credential", new System.Net.NetworkCredential(Namespace, "secret")));

        store.WithLock(Q("job,1"), null, Hour, () =>
        {
            FromElsewhere(() => Fails(ErrorId.LockTimeout, () => store.WithLock(Q("job,1"), Hour / 36000, Hour, () => { })));
            Assert.Equal("job,1", $"{Assert.Single(HeldLock.Beneath(store, Tx, Q("job"))).Que}");
        });

        Assert.Equal(0L, Sql("SELECT (SELECT count(*) FROM lease) + (SELECT count(*) FROM waiter)"));
    }

    [Fact]
    public async Task Ctrl_C_does_not_wait_for_a_silent_server_to_renew_or_release_a_lock()
    {
        using var proxy = new SilentProxy(Server);
        using var stopping = new CancellationTokenSource();
        var store = Open(("ConnectionString", $"{proxy.ConnectionString};Timeout=600"), (BrainOptions.Timeout, 600));
        void Hold() => store.WithLock(Q("job"), null, TimeSpan.FromMilliseconds(150), () =>
        {
            proxy.FallSilent();
            Thread.Sleep(200);
            stopping.Cancel();
            stopping.Token.ThrowIfCancellationRequested();
        });

        var stopped = Elsewhere(() => Record.Exception(() => As(new Stoppable(stopping.Token), Hold)));

        Assert.IsType<OperationCanceledException>(await stopped.WaitAsync(Patient));
    }

    [Fact]
    public void A_watcher_hears_of_commits_also_after_losing_its_connection()
    {
        using var changes = new SemaphoreSlim(0);
        const string Listeners = "FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ShareLock'";
        using (Brain.Watch(() => changes.Release()))
        {
            for (int round = 0; round < 2; round++)
            {
                Assert.True(changes.Wait(Patient), "The watcher did not start listening.");
                Open().Remember(Q("a"), F(round));
                Assert.True(changes.Wait(Patient), "The watcher did not hear of the commit.");
                Assert.Equal(1L, Sql($"SELECT count(pg_terminate_backend(pid, 30000)) {Listeners}"));
            }

            Assert.True(changes.Wait(Patient));
        }

        WaitUntil(() => Sql($"SELECT count(*) {Listeners}") is 0L);
    }
}
