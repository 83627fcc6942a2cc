using Remember.Core.Undo;
using Remember.Postgres;
using Remember.Tests.Postgres;

namespace Remember.Tests.History;

[NeedsPostgres]
[Collection(nameof(SharedServer))]
public sealed class HistoryOnPostgres(SharedServer shared) : SqlHistoryContract
{
    private string _namespace = "";

    [Fact]
    public void It_is_off_until_asked_for_and_then_records_nothing()
    {
        Store = Opened(Create(Options()));
        Set("a", 1);
        Fails(ErrorId.NothingToUndo, () => Undo("a"));
        Assert.Equal(0L, Execute("SELECT count(*) FROM history"));
    }

    [Fact]
    public void A_transaction_is_undone_whole_though_another_wrote_in_the_middle_of_it()
    {
        Set("m,start", 0);
        Store.RunTransaction(() =>
        {
            Set("m,a", 1);
            Set("m,b", 1);
            FromElsewhere(() => Record.Exception(() => Set("m,other", 2)));
            Set("m,c", 1);
            return 0;
        });
        Undo("m");
        Assert.Equal("{start:0,other:2}", Get("m"));
        Undo("m");
        Assert.Equal("{start:0}", Get("m"));
    }

    [Fact]
    public async Task An_undo_that_rewrites_a_map_loses_no_write_to_its_other_keys()
    {
        Set("m", Map(("gone", 0), ("n", 0)));
        var counting = Task.Run(() => Enumerable.Range(0, 100).ToList()
            .ForEach(_ => Store.Update(Q("m,n"), n => F((int)((Scalar)n!).Value! + 1))));
        do
        {
            Store.Forget(Q("m,gone"));
            Undo("m,gone");
        }
        while (!counting.IsCompleted);

        await counting;
        Assert.Equal("{gone:0,n:100}", Get("m"));
    }

    [Fact]
    public void Writers_that_protect_values_side_by_side_each_leave_their_gap()
    {
        string[] keys = [.. Enumerable.Range(0, 8).Select(n => $"pw{n}")];
        var start = Now();
        Array.ForEach(keys, key => Set(key, Clear));
        Parallel.ForEach(keys, key => Set(key, Protected));
        Assert.All(keys, key => Fails(ErrorId.HistoryIncomplete, () => Past.Read(Store, Tx, Q(key), start, toCompare: false)));
    }

    private protected override void AssertNotKept(string text)
    {
        base.AssertNotKept(text);
        Assert.Equal(0L, Execute($"SELECT count(*) FROM fact WHERE value LIKE '%{text}%'"));
        Assert.Equal(0L, Execute($"SELECT count(*) FROM history WHERE position('{text}'::bytea IN step) > 0"));
    }

    private protected override Brain Create(BrainOptions options)
    {
        _namespace = Guid.NewGuid().ToString();
        return Reopen(options);
    }

    private protected override Brain Reopen(BrainOptions options)
    {
        (options["ConnectionString"], options["Namespace"]) = (shared.Server.ConnectionString, _namespace);
        return new PostgresBrain(options) { RecordLimit = NextRecordLimit() };
    }

    private protected override object? Execute(string sql) =>
        PostgresTest.Sql(shared.Server, PostgresSchema.NameOf(_namespace), sql);
}
