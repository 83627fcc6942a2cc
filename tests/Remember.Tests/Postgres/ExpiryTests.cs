using Microsoft.Extensions.Time.Testing;
using Remember.Postgres;

namespace Remember.Tests.Postgres;

[Collection(nameof(SharedServer))]
public sealed class ExpiryTests(SharedServer shared) : PostgresTest(shared.Server)
{
    private static readonly Lifetime Day = new(TimeSpan.FromDays(1));

    [Fact]
    public void Deadlines_run_by_the_servers_clock()
    {
        var wrong = new FakeTimeProvider(new DateTimeOffset(1999, 1, 1, 0, 0, 0, TimeSpan.Zero));
        var store =
            new Store(new PostgresBrain(Options(wrong, ("ConnectionString", Server.ConnectionString), ("Namespace", Namespace))));
        store.Remember(Q("a"), F(1), lifetime: Day);
        store.Close();

        Assert.Equal((DateTime)Sql("SELECT now() + interval '24 hours'")!, Store.Peek(Q("a"))!.Value.Deadline, Patient);
    }

    [Fact]
    public void Writing_reclaims_all_that_has_expired()
    {
        Set("cache", Map([.. Enumerable.Range(0, 120)
            .Select(i => ($"k\0{i}", (object?)Map(("deep", List(1))).WithDeadline(Fact.Never.AddDays(-1))))]));
        Set("list", List(0, Map()));
        Store.Pop(Q("list"), first: true);
        Store.Remember(Q("list,0,k"), F(1), lifetime: Day);
        Expire();

        var store = Open();
        for (int i = 0; i < 3; i++)
        {
            store.Remember(Q("n"), F(i));
        }

        Assert.Equal("{cache:{},list:[{}],n:2}", Get(""));
        Assert.Equal(5L, Sql("SELECT count(*) FROM fact"));
    }

    [Fact]
    public void What_expires_under_a_writer_is_reclaimed_only_after_it()
    {
        Store.Remember(Q("cache"), Map(), lifetime: Day);

        Store.Update(Q("cache,k"), _ =>
        {
            Expire();
            Meanwhile(() => Open().Remember(Q("other"), F(1)));
            return F(1);
        });

        AssertSound();
        Open().Remember(Q("other"), F(2));
        Assert.Equal(2L, Sql("SELECT count(*) FROM fact"));
    }

    [Fact]
    public void A_parent_that_is_about_to_expire_is_claimed_from_the_start()
    {
        Store.Remember(Q("cache"), Map(), lifetime: new Lifetime(TimeSpan.FromSeconds(0.9)));

        Store.WhileLocked(Tx, Q("cache,1"), () =>
            Done(() => Meanwhile(() => Fails(ErrorId.StoreBusy, () => Hasty.Remember(Q("cache,2"), F(2))))));
    }

    [Theory]
    [InlineData("")]
    [InlineData("cache")]
    public async Task Racing_writers_replace_an_expired_parent_once(string parent)
    {
        var store = Store;
        for (int round = 0; round < 5; round++)
        {
            store.Remember(Q(parent), Map(("old", 1)), force: true, Day);
            Expire();
            Assert.Null(store.Recall(Q(parent).Append("old")));

            await Task.WhenAll(Enumerable.Range(0, 3).Select(i =>
                Elsewhere(() => store.Update(Q(parent).Append($"{i}"), _ => F(i)))));

            Assert.Equal(["0", "1", "2"], store.List(Q(parent)).Select(child => child.Key).Order());
        }

        AssertSound();
    }

    private void Expire() => Sql("UPDATE fact SET expires = 1 WHERE expires IS NOT NULL");
}
