using Remember.Core.Transfer;
using Remember.Sqlite;

namespace Remember.Tests.Trees;

/// <summary>Trees of more than a page, which a database reads and writes in parts.</summary>
public abstract class LargeTreeTests : IDisposable
{
    private protected Store Store => field ??= new Store(Create());

    private static FactMap Records => Map([.. Enumerable.Range(0, 3000).Select(n => ($"h{n * 7 % 3000}", (object?)Record(n)))]);

    public virtual void Dispose()
    {
        Store.Close();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void A_tree_goes_out_and_comes_in_whole_and_in_order()
    {
        var wide = List([.. Enumerable.Range(0, 12_000).Select(n => n == 5 ? Records : F(n))]);
        var tree = Map(("first", 1), ("wide", wide), ("deep", Map(("hosts", Records))), ("last", List()));
        Store.Remember(Q("from"), tree);

        Store.Export(Tx, Q("from"), walk => Store.Import(Tx, Q("to"), walk, merge: false, force: false));
        Store.Remember(Q("merged,deep,hosts,own"), F(0));
        Store.Export(Tx, Q("from"), walk => Store.Import(Tx, Q("merged"), walk, merge: true, force: false));

        Assert.True(tree.SameAs(Store.Recall(Q("to"))!));
        Assert.True(wide.SameAs(Store.Recall(Q("merged,wide"))!));
        Assert.Equal(3001, Store.List(Q("merged,deep,hosts")).Count);
        Assert.Equal(tree.Children.Select(pair => Show(pair.Value)), Store.RecallEach(Q("from")).Select(at => Show(at.Fact)));
    }

    [Fact]
    public void Many_children_that_change_at_once_keep_their_keys_and_places()
    {
        FactMap Tree(int round) => Map(
            ("hosts", Records.Select((_, record) => record.With("round", F(round)))),
            ("odd", Map([.. Enumerable.Range(0, 120).Select(n => ($"é\0{n}", (object?)List(round, Map(("n", round)))))])),
            ("list", List([.. Enumerable.Range(0, 120).Select(n => (object?)new string('x', 50 + round))])));
        Store.Remember(Q("m"), Tree(1));

        Store.Remember(Q("m"), Tree(2));

        Assert.True(Tree(2).SameAs(Store.Recall(Q("m"))!));
        Assert.All(["m,hosts,H7,round", "m,odd,É\05,1,n"], que => Assert.Equal("2", Show(Store.Recall(Q(que)))));
    }

    [Fact]
    public void A_key_that_comes_again_in_a_later_part_is_refused()
    {
        var keys = Enumerable.Range(0, 20_000).Select(n => $"key{n}").Append("KEY1");
        var walk = keys.Select(key => new Visit(1, key, F(1))).Prepend(new Visit(0, "", Map(), Opens: true));

        Fails(ErrorId.DuplicateKey, () => Store.Import(Tx, Q("to"), walk, merge: false, force: false));
        Assert.False(Store.Contains(Q("to")));
    }

    [Fact]
    public void Entries_have_the_keys_of_the_start_and_the_values_of_now()
    {
        Store.Remember(Q("m"), Records);
        var seen = new List<Entry>();
        foreach (var entry in Store.RecallEach(Q("m")))
        {
            seen.Add(entry);
            if (seen.Count == 100)
            {
                FromElsewhere(() => Store.Update(Q("m"), old => old!.Without(["h2986"]).With("h2993", F("new")).With("x", F(1))));
            }
        }

        Assert.Equal(Records.Children.Select(pair => pair.Key), seen.Select(entry => entry.Key));
        Assert.Equal([Show(Record(2998)), "'new'"], seen[^2..].Select(entry => Show(entry.Fact)));
    }

    [Fact]
    public void A_condition_sees_every_child_however_many_pages_wait()
    {
        Store.Remember(Q("m"), List([.. Enumerable.Range(0, 25_000).Cast<object>()]));

        Store.ForgetWhen(Q("m"), (key, fact) => !Equals(key, ((Scalar)fact).Value) || key is > 1);

        Assert.Equal("[0,1]", Show(Store.Recall(Q("m"))));
    }

    [Fact]
    public void A_renamed_key_keeps_its_place()
    {
        Store.Remember(Q("m"), Map(("a", List(1)), ("b", 2), ("c", 3)));

        Store.Move(Tx, Q("m,a"), Store, Q("m,c"), force: true);
        Store.Move(Tx, Q("m,c"), Store, Q("m,C"), force: false);

        Assert.Equal("{C:[1],b:2}", Show(Store.Recall(Q("m"))));
    }

    private protected abstract Brain Create();

    private static FactMap Record(int n) => Map(("n", n), ("tags", List("a", n)));

    public sealed class OnSqlite : LargeTreeTests
    {
        private readonly ScratchFolder _scratch = new();

        private string File => _scratch.File("large.db");

        public override void Dispose()
        {
            base.Dispose();
            _scratch.Dispose();
        }

        [Fact]
        public void Only_the_rows_that_differ_are_written()
        {
            Store.Remember(Q("m"), Records);
            Sql(File, "CREATE TABLE written (id)");
            foreach (string change in new[] { "INSERT", "UPDATE", "DELETE" })
            {
                Sql(File, $"CREATE TRIGGER on_{change} AFTER {change} ON fact BEGIN INSERT INTO written VALUES (1); END");
            }

            Store.Remember(Q("m"), Records.Put(Q("h7,n"), F(-1), caseSensitive: false));

            Assert.Equal("-1", Show(Store.Recall(Q("m,h7,n"))));
            Assert.Equal(1L, Sql(File, "SELECT count(*) FROM written"));
        }

        [Fact]
        public void The_log_is_reused_while_a_loop_writes()
        {
            Store.Remember(Q("m"), Records);
            using var entries = Store.RecallEach(Q("m")).GetEnumerator();
            entries.MoveNext();
            Store.Remember(Q("other"), F(1));

            // A checkpoint that empties the log reports that it is busy for as long as any reader holds an older snapshot.
            Assert.True(SpinWait.SpinUntil(() => Sql(File, "PRAGMA wal_checkpoint(TRUNCATE)") is 0L, TimeSpan.FromMinutes(1)));
            Assert.True(entries.MoveNext());
        }

        private protected override Brain Create() =>
            new SqliteBrain(Options(null, (BrainOptions.Path, File), ("Durability", "Normal")));
    }
}
