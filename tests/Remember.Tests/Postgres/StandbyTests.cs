using Remember.Core.Undo;

namespace Remember.Tests.Postgres;

public sealed class StandbyTests() : PostgresTest(new PostgresServer())
{
    [Fact]
    public void A_watcher_on_a_standby_polls_without_a_failed_statement()
    {
        Set("a", 1);
        Server.Stop();
        Server.Put("standby.signal", "");
        Server.Start();
        using var looks = new SemaphoreSlim(0);

        using (((LeafBrain)Open().Brain).Watch(() => looks.Release()))
        {
            Assert.All(Enumerable.Range(0, 3), _ => Assert.True(looks.Wait(Patient)));
        }

        Assert.Equal((true, "1"), (Sql("SELECT pg_is_in_recovery()"), Get("a")));
        Assert.DoesNotContain("ERROR", Server.Log, StringComparison.Ordinal);
    }

    [Fact]
    public void A_standby_notices_the_commit_of_an_older_transaction()
    {
        Set("a", 1);
        using var standby = new PostgresServer(Server);
        var there = Open(("ConnectionString", standby.ConnectionString));
        IChangeDetector? detector = null;
        Store.Change(Tx, Q("older"), _ =>
        {
            Set("older", 1);
            Assert.Equal("1", Get("older"));
            Meanwhile(() => Set("newer", 1));
            Meanwhile(() => WaitUntil(() => there.Contains(Q("newer"))));
            detector = ((LeafBrain)there.Brain).DetectChanges(ICaller.Nobody);
        });

        WaitUntil(() => there.Contains(Q("older")));
        WaitUntil(detector!.HasChanged);
    }

    [Fact]
    public void Clearing_the_history_leaves_no_value_in_the_statistics()
    {
        var store = Open((BrainOptions.History, "1d"));
        Array.ForEach(["a", "b"], key => store.Remember(Q(key), F("Tr0ub4dor")));
        Sql("ANALYZE");
        string count = $"SELECT count(*) FROM pg_stats s WHERE s::text ~ 'Tr0ub4dor|{Convert.ToHexStringLower("Tr0ub4dor"u8)}'";
        Assert.Equal(2L, Sql(count));

        store.Forget(Que.Root, force: true);
        store.Optimize(Tx, clearHistory: true);
        Assert.Equal(0L, Sql(count));
    }

    public override void Dispose()
    {
        base.Dispose();
        Server.Dispose();
    }
}
