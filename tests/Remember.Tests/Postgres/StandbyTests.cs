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

    public override void Dispose()
    {
        base.Dispose();
        Server.Dispose();
    }
}
