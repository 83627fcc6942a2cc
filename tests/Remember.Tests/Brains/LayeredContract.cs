using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class LayeredContract : TypedBrainContract
{
    [Fact]
    public void Random_layers_read_as_a_plain_merge_and_only_one_is_written()
    {
        var random = new Random(1);
        string[] keys = ["a", "b", "c"];
        Fact Tree(int depth) => depth > 0 && random.Next(4) < depth
            ? random.Next(4) == 0 ? List(random.Next(9)) : F(random.Next(4) == 0 ? null : random.Next(9))
            : Map([.. keys.Where(_ => random.Next(3) > 0).Select(key => (key, (object?)Tree(depth + 1)))]);

        for (int run = 0; run < 200; run++)
        {
            Fact[] trees = [Tree(0), Tree(0), Tree(0)];
            var user = new Store(new InMemoryBrain(Options()));
            user.Remember(Que.Root, trees[1], force: true);
            var store = new Store(new LayeredBrain([Fixed(trees[0]), user, Fixed(trees[2])], Options()));
            var que = new Que(random.GetItems(keys, random.Next(1, 4)));

            Assert.Equal(Sorted(Merged(trees)), Sorted(store.Recall(Que.Root)));
            Assert.Equal(Sorted(Merged(trees)!.At(que)), Sorted(store.Recall(que)));
            Assert.Equal(Merged(trees)!.At(que)?.Kind, store.Peek(que)?.Kind);

            store.Update(Que.Root, all => all!.With("new", F(1)), force: true);
            Assert.Equal(Show(trees[1].With("new", F(1))), Show(user.Recall(Que.Root)));
        }
    }

    private protected override Brain Create(BrainOptions options) =>
        new LayeredBrain([Fixed(Map()), new Store(new InMemoryBrain(options)), Fixed(Map())], options);

    private static Store Fixed(Fact facts) => new(new ComputedBrain("Fixed", () => null, _ => facts));

    /// <summary>The first fact wins, unless it is a map. Then all the maps count, down to the first thing that is none.</summary>
    private static Fact? Merged(IEnumerable<Fact?> layers)
    {
        var present = layers.OfType<Fact>().ToList();
        var maps = present.TakeWhile(fact => fact is FactMap).ToList();
        var keys = maps.SelectMany(map => map.Children).Select(pair => pair.Key).Distinct();
        return maps.Count == 0
            ? present.FirstOrDefault()
            : Map([.. keys.Select(key => (key, (object?)Merged(maps.Select(map => map.Child(key)))))]);
    }

    private static string Sorted(Fact? fact) => fact is FactMap
        ? $"{{{string.Join(',', fact.Children.Select(pair => $"{pair.Key}:{Sorted(pair.Value)}").Order())}}}"
        : Show(fact);
}
