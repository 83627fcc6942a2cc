using Remember.Core.Transfer;
using Remember.Sqlite;
using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class HybridContract : TypedBrainContract
{
    private static readonly string[] MountKeys = ["a", "b", "job", "job2", ""];

    [Fact]
    public void Random_calls_give_what_plain_dictionaries_give_under_random_mount_tables()
    {
        var random = new Random(7);
        Que AnyQue() => new(random.GetItems(MountKeys, random.Next(1, 4)));
        Que[] AnyMounts() => [.. Enumerable.Range(0, random.Next(1, 7)).Select(_ => AnyQue())];

        ModelCheck.Run(() => new Store(Hybrid(Options(), AnyMounts())), runs: 300);
    }

    [Fact]
    public void A_mount_hides_what_the_outer_brain_has_there_until_it_is_dismounted()
    {
        var hybrid = Hybrid(Options());
        var store = new Store(hybrid);
        store.Remember(Q("p"), Map(("hidden", "outer"), ("own", 1)));
        hybrid.Mount(Q("p,hidden"), new InMemoryBrain(Options()));

        Assert.Equal("{own:1}", Show(store.Recall(Q("p"))));
        Assert.Equal(["hidden", "own"], store.List(Q("p"), withMountPoints: true).Select(child => child.Key));
        store.Remember(Q("p,hidden"), F("mounted"));
        Assert.Equal("{hidden:'mounted',own:1}", Show(store.Recall(Q("p"))));

        Assert.True(hybrid.Dismount(Q("P,Hidden")));
        Assert.False(hybrid.Dismount(Q("p,hidden")));
        Assert.Equal("'outer'", Show(store.Recall(Q("p,hidden"))));
    }

    [Theory]
    [InlineData("p")]
    [InlineData("p,q")]
    public void A_que_into_a_protected_fact_is_refused_also_at_a_mount_point(string que)
    {
        var store = new Store(Hybrid(Options(), Q("p")));
        store.Remember(Q(que), F($"{Envelope.Start}1:secret"));

        Fails(ErrorId.ProtectedFact, () => store.Recall(Q($"{que},x")));
        Fails(ErrorId.ProtectedFact, () => store.Measure(Tx, Q($"{que},x")));
    }

    [Fact]
    public void An_export_that_is_stopped_as_it_starts_lets_go_of_its_connections()
    {
        var hybrid = Hybrid(Options());
        hybrid.Mount(Q("p"), new SqliteBrain(Options(null, ("Path", Scratch.File("p.db")))));
        var store = new Store(hybrid);
        store.Remember(Q("p,x"), F(1));

        var stopped = new Transaction(ICaller.Unheard(new CancellationToken(canceled: true)));
        Assert.Throws<OperationCanceledException>(() => store.Export(stopped, Que.Root, _ => { }));
        store.Close();

        Assert.Equal(["p.db"], Scratch.Names());
    }

    [Fact]
    public void A_mounted_brain_sees_ques_without_the_prefix_and_follows_its_own_mounts()
    {
        var (outer, inner, leaf) = (Hybrid(Options()), Hybrid(Options()), new InMemoryBrain(Options()));
        outer.Mount(Q("p,q"), inner);
        var store = new Store(outer);
        store.Remember(Q("p,q,x"), F(1));
        inner.Mount(Q("r"), leaf);
        store.Remember(Q("p,q,r"), List(2));

        Assert.Equal("[2]", Show(leaf.Held));
        Assert.Equal("{x:1,r:[2]}", Show(new Store(inner).Recall(Que.Root)));
        Fails(ErrorId.InvalidMount, () => inner.Mount(Q("loop"), outer));
    }

    [Fact]
    public void A_read_only_mount_stops_only_the_changes_that_would_alter_it()
    {
        var locked = Hybrid(Options(null, (BrainOptions.ReadOnly, true)));
        new Store(locked.Points[0].Brain).Remember(Q("k"), F(1));
        var hybrid = Hybrid(Options());
        hybrid.Mount(Q("p,config"), locked);
        var store = new Store(hybrid);

        store.Update(Q("p"), old => old!.With("own", F(2)));
        Fails(ErrorId.ReadOnlyBrain, () => store.Forget(Q("p")));

        Assert.Equal("{own:2,config:{k:1}}", Show(store.Recall(Q("p"))));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Removing_an_emptied_mount_or_replacing_its_parent_clears_its_deadline(bool remove)
    {
        Store.Remember(Q("job,42,options"), Map(("k", 1)), lifetime: new Lifetime(TimeSpan.FromSeconds(1)));
        Store.Forget(Q("job,42,options,k"));

        if (remove)
        {
            Store.Forget(Q("job,42,options"));
        }
        else
        {
            Set("job", Map());
        }

        Set("job,42,options,new", 2);
        LetPass(TimeSpan.FromSeconds(1));
        Assert.Equal("2", Get("job,42,options,new"));
    }

    [Fact]
    public void The_root_mount_is_required()
    {
        Fails(ErrorId.NoRootBrain, () => _ = new HybridBrain([new(Q("a"), new InMemoryBrain(Options()))], Options()));
        Fails(ErrorId.NoRootBrain, () => Hybrid(Options()).Dismount(Que.Root));
    }

    [Fact]
    public void The_root_of_a_store_with_mounts_stays_a_map()
    {
        Fails(ErrorId.NotAMap, () => Set("", 1, force: true));
    }

    private protected override Brain Create(BrainOptions options) => Hybrid(options, Q("a"), Q("job,42,options"), Q("unused"));

    private static HybridBrain Hybrid(BrainOptions options, params Que[] mounts)
    {
        var passedOn = options.Given.Where(pair => pair.Key != BrainOptions.ReadOnly).Select(pair => (pair.Key, pair.Value));
        Brain Leaf() => new InMemoryBrain(Options(options.Time, [.. passedOn]));
        return new HybridBrain([new(Que.Root, Leaf()), .. mounts.Select(at => new MountPoint(at, Leaf()))], options);
    }
}
