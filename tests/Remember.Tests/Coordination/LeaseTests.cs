using Microsoft.Extensions.Time.Testing;
using Remember.Core.Coordination;
using Remember.Sqlite;

namespace Remember.Tests.Coordination;

public sealed class LeaseTests : IDisposable
{
    private static readonly TimeSpan Term = TimeSpan.FromSeconds(30);

    private readonly ScratchFolder _scratch = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly List<Store> _stores = [];

    public void Dispose()
    {
        _stores.ForEach(store => store.Close());
        _scratch.Dispose();
    }

    [Fact]
    public void A_lock_is_renewed_for_as_long_as_its_block_runs_even_in_a_transaction()
    {
        var store = Open(_clock);

        store.WithLock(Q("job"), null, Term, () => store.RunTransaction(() =>
        {
            for (int i = 0; i < 20; i++)
            {
                _clock.Advance(Term / 2);
            }

            return FromElsewhere(() => Fails(ErrorId.LockTimeout, () => Try(Open(_clock), "JOB")));
        }));

        Try(Open(_clock), "job");
        _stores.ForEach(opened => opened.Close());
        Assert.Equal(["state.db"], _scratch.Names());
    }

    [Fact]
    public void A_holder_that_stalls_past_its_lease_loses_the_lock_and_is_told()
    {
        // The holder's own clock stands still, as it does for a process that is paused.
        var stalled = Open(new FakeTimeProvider(_clock.GetUtcNow()));
        bool ran = false;

        Fails(ErrorId.LockLost, () => Once(stalled, "step", () =>
        {
            _clock.Advance(Term);
            ran = FromElsewhere(() => Once(Open(_clock), "step", () => F("second"))) is not null;
            return F("first");
        }));

        Assert.True(ran);
        Assert.Equal("'second'", Show(stalled.Recall(Q("step"))));
    }

    [Fact]
    public void A_lock_is_reentrant_and_holds_up_neither_writers_nor_other_ques()
    {
        var store = Open(_clock);

        store.WithLock(Q("a,b"), null, Term, () =>
        {
            Try(store, "a,b");
            FromElsewhere(() =>
            {
                Try(store, "a");
                Try(store, "ab");
                store.Remember(Q("a,b"), F(1));
                return Fails(ErrorId.LockTimeout, () => Try(store, "a,b"));
            });
        });

        Assert.Equal("{a:{b:1}}", Show(store.Recall(Que.Root)));
    }

    [Fact]
    public void A_lock_taken_in_a_transaction_is_held_until_the_commit()
    {
        var store = Open(_clock);

        store.RunTransaction(() =>
        {
            Try(store, "job");
            return FromElsewhere(() => Fails(ErrorId.LockTimeout, () => Try(store, "job")));
        });

        Assert.Null(FromElsewhere(() => Record.Exception(() => Try(store, "job"))));
    }

    [Fact]
    public void A_step_whose_result_cannot_be_stored_does_not_run()
    {
        var store = Open(_clock);
        store.Remember(Q("scalar"), F(1));

        static Fact Step() => throw new InvalidOperationException("It ran.");
        Fails(ErrorId.NotAMap, () => Once(store, "scalar,step", Step));
    }

    [Fact]
    public void A_holder_whose_marker_is_gone_keeps_its_lease_to_the_end()
    {
        var store = Open(_clock);
        string line = "";
        store.WithLock(Q("job"), null, Term, () => line = File.ReadAllText(_scratch.File("state.db-leases")));
        File.WriteAllText(_scratch.File("state.db-leases"), line);

        Fails(ErrorId.LockTimeout, () => Try(store, "job"));
        Assert.Equal("job", $"{Assert.Single(HeldLock.Beneath(store, Tx, Q("job"))).Que}");
        Assert.Empty(HeldLock.Beneath(store, Tx, Q("other")));

        _clock.Advance(Term);
        Try(store, "job");
        Assert.Matches(@"^lock:[0-9A-F]{64} [0-9a-f-]{36} \d+ \d+ \d+ \S+ \S* job\n\z", line);
    }

    [Fact]
    public void The_file_keeps_any_keys()
    {
        var que = new Que("", "a b", "50%20", "line\nbreak", "\ud83d", "\u0001", "é", "");

        Open(_clock).WithLock(que, null, Term, () =>
            Assert.Equal<string>(que, Assert.Single(HeldLock.Beneath(Open(_clock), Tx, Que.Root)).Que));
    }

    [Fact]
    public void A_lease_that_release_1_left_ends_with_its_term()
    {
        var (store, now) = (Open(_clock), _clock.GetUtcNow().UtcTicks);
        string name = LeaseNames.Of("lock", store.Mounts.All[0], Q("job"));
        File.WriteAllText(_scratch.File("state.db-leases"), $"{name} {Guid.NewGuid()} {now} {now + Term.Ticks} 7 web1");

        Fails(ErrorId.LockTimeout, () => Try(store, "job"));
        _clock.Advance(Term);
        Try(store, "job");
        Assert.Empty(_scratch.Names());
    }

    [Fact]
    public void The_steps_of_a_transaction_cost_the_same_however_many_came_before()
    {
        var store = Open(_clock);
        long Allocated(int first)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Enumerable.Range(first, 100).ToList().ForEach(step => Once(store, $"step,{step}", () => F(step)));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long[] costs = store.RunTransaction(() =>
        {
            long[] each = [Allocated(0), Allocated(100), Allocated(200), Allocated(300)];
            _clock.Advance(Term * 2);
            Assert.Equal(400, FromElsewhere(() => HeldLock.Beneath(Open(_clock), Tx, Q("step")).Count()));
            return each;
        });

        Assert.InRange(costs[3], 0, costs[1] * 1.3);
        Assert.Empty(HeldLock.Beneath(store, Tx, Que.Root));
    }

    [Fact]
    public void A_line_that_a_kill_cut_short_is_no_lease()
    {
        var store = Open(_clock);

        store.RunTransaction(() =>
        {
            Enumerable.Range(0, 40).ToList().ForEach(number => Try(store, $"{number}"));
            File.AppendAllText(_scratch.File("state.db-leases"), "lock:AB 12");
            Try(store, "next");
            string[] lines = File.ReadAllLines(_scratch.File("state.db-leases"));
            Assert.Equal(Enumerable.Repeat(8, 41), lines.Select(line => line.Split(' ').Length));
            return true;
        });
    }

    [Fact]
    public void A_waiter_that_has_stopped_looking_is_passed_over_and_what_a_crash_left_is_cleared()
    {
        var store = Open(_clock);
        string name = LeaseNames.Of("lock", store.Mounts.All[0], Q("job"));
        File.WriteAllText(_scratch.File($".state.db.remember-holder-{Guid.NewGuid():N}"), "");
        store.Mounts.All[0].Brain.Leases!.NewTicket(Tx.Caller, name).Stand();

        store.WithLock(Q("job"), null, Term, () => { });

        Assert.Empty(_scratch.Names());
    }

    [Fact]
    public void A_worker_that_stalls_past_its_lease_loses_its_item_and_goes_on_under_a_new_lease()
    {
        var stopped = new FakeTimeProvider(_clock.GetUtcNow());
        var (stalled, policy) = (Open(stopped), new RetryPolicy(3, TimeSpan.Zero, int.MaxValue, Show));
        stalled.Append(Q("scan,todo"), [F("a")]);
        using var worker = new QueueWorker(stalled, Tx, Q("scan"), Term, policy, waits: false);
        using var items = worker.Items(retryFailed: false).GetEnumerator();
        items.MoveNext();

        _clock.Advance(Term);
        Assert.Equal([2], FromElsewhere(() =>
        {
            using var other = new QueueWorker(Open(_clock), Tx, Q("scan"), Term, policy, waits: false);
            return other.Items(retryFailed: false).Where(_ => other.Finish(claimNext: true)).Select(one => one.Tries).ToList();
        }));
        stopped.Advance(Term);
        stalled.Append(Q("scan,todo"), [F("b")]);

        Assert.False(worker.Finish(claimNext: true));
        Assert.True(items.MoveNext());
        Assert.Equal("queue", Assert.Single(HeldLock.Beneath(stalled, Tx, Que.Root)).Purpose);
        Assert.True(worker.Finish(claimNext: true));
    }

    private static Fact Once(Store store, string que, Func<Fact> block) =>
        new OnceStep(store, Tx, Q(que)).Run(() => (block(), default));

    private static void Try(Store store, string que) => store.WithLock(Q(que), TimeSpan.Zero, Term, () => { });

    private Store Open(TimeProvider clock)
    {
        _stores.Add(new Store(new SqliteBrain(Options(clock, (BrainOptions.Path, _scratch.File("state.db"))))));
        return _stores[^1];
    }
}
