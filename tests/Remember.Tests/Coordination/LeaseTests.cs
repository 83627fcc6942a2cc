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

    private static Fact Once(Store store, string que, Func<Fact> block) =>
        new OnceStep(store, Tx, Q(que)).Run(() => (block(), default));

    private static void Try(Store store, string que) => store.WithLock(Q(que), TimeSpan.Zero, Term, () => { });

    private Store Open(TimeProvider clock)
    {
        _stores.Add(new Store(new SqliteBrain(Options(clock, (BrainOptions.Path, _scratch.File("state.db"))))));
        return _stores[^1];
    }
}
