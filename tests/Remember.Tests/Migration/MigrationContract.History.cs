using Remember.Core.Undo;

namespace Remember.Tests.Migration;

public abstract partial class MigrationContract
{
    [Theory]
    [InlineData("release-1.1")]
    [InlineData("release-1.2")]
    public void The_history_is_read_as_it_is_and_can_be_undone_by_the_first_write(string fixture)
    {
        Load(fixture);
        var store = Open();
        var changes = store.Changes(Tx, Q("host"), since: null, int.MaxValue);
        Assert.Equal(["Removed", "Set", "Set", "Set"], changes.Select(change => change.Action));
        Assert.Equal("80", Show(Past.Read(store, Tx, Q("host,web1,port"), changes[2].Record.Time, toCompare: false).Then));
        Assert.Equal(1, Version);

        store.Undo(Tx, Q("host"), since: null, force: false);

        Assert.Equal(("'windows'", 2), (Show(store.Recall(Q("host,web2,os"))), Version));
    }

    [Theory]
    [InlineData("release-1.1-trimmed", false)]
    [InlineData("release-1.2-trimmed", true)]
    public void Each_key_keeps_its_gap_through_the_migration_and_the_next_trim(string fixture, bool keepsTeam)
    {
        Load(fixture);
        var store = Open();
        void AssertGaps()
        {
            Fails(ErrorId.HistoryIncomplete, () => Past.Read(store, Tx, Q("beat"), DateTime.UnixEpoch, toCompare: false));
            var error = Record.Exception(() => Past.Read(store, Tx, Q("team"), DateTime.UnixEpoch, toCompare: false));
            Assert.Equal(keepsTeam ? null : ErrorId.HistoryIncomplete, (error as MemoryException)?.Id);
            Assert.Equal(keepsTeam ? 2 : 0, store.Changes(Tx, Q("team"), since: null, int.MaxValue).Count);
            Assert.All(store.Changes(Tx, Que.Root, since: null, int.MaxValue), change => Assert.NotEmpty(change.Que));
        }

        AssertGaps();
        store.RunTransaction(() => true);
        AssertGaps();
        for (int i = 0; i < 100; i++)
        {
            store.Remember(Q("beat"), F(new string('x', 300 + i)));
        }

        AssertGaps();
        Assert.NotNull(Execute("SELECT value FROM setting WHERE name = 'dropped_changes'"));
    }

    [Fact]
    public void A_store_that_never_had_a_history_gets_its_table()
    {
        Load("release-1.2");
        Execute("DROP TABLE history; DELETE FROM setting WHERE name LIKE 'history%'");
        var store = Open();
        Fails(ErrorId.HistoryIncomplete, () => Past.Read(store, Tx, Q("host"), DateTime.UnixEpoch, toCompare: false));

        store.RunTransaction(() => true);

        Assert.Equal(0L, Execute("SELECT count(*) FROM history"));
    }
}
