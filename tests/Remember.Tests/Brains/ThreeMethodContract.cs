using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class ThreeMethodContract : TypedBrainContract
{
    private protected override bool KeepsDeadlines => false;

    private NestedMaps _latest = new(caseSensitive: false);

    [Fact]
    public void The_methods_get_the_que_that_was_given_and_never_one_inside_a_list()
    {
        Set("a,b,c", List(1, 2));
        Set("a,b,c,1", 3);
        Store.Forget(Q("a,b,c,0"));
        Store.Forget(Q("a,b"));

        Assert.Equal(["Remember a,b,c [1,2]", "Remember a,b,c [1,3]", "Remember a,b,c [3]", "Forget a,b"], _latest.Writes);
    }

    [Fact]
    public void A_brain_that_throws_in_the_middle_of_a_commit_gets_back_what_it_had()
    {
        Set("x", Map(("k", 1)));

        Fails(ErrorId.BrainFailed, () => Store.RunTransaction(() =>
        {
            Set("x,k", 2);
            Set("y", 3);
            Set("z", "refuse");
            return 0;
        }));

        Assert.Equal("{x:{k:1}}", Get(""));
    }

    private protected override Brain Create(BrainOptions options) =>
        new ThreeMethodBrain("Test", _latest = new NestedMaps(options.Flag(BrainOptions.CaseSensitive) ?? false), null, options);

    /// <summary>Knows maps and nothing else, and fails the test if it is asked for more than the three methods promise.</summary>
    private sealed class NestedMaps(bool caseSensitive) : IThreeMethods
    {
        private Fact _root = FactMap.Empty(caseSensitive);

        public List<string> Writes { get; } = [];

        public void Remember(Que que, Fact fact)
        {
            var parents = Enumerable.Range(0, que.Count).Select(depth => _root.At(que.Take(depth)));
            Assert.All(parents, parent => Assert.True(parent is null or FactMap { TypeName: null }));
            if (fact is Scalar { Value: "refuse" })
            {
                throw Errors.BrainFailed("Test", "Remember", new IOException());
            }

            _root = _root.Put(que, fact, caseSensitive);
            Writes.Add($"Remember {que} {Show(fact)}");
        }

        public Fact? Recall(Que que) => MapPaths.Within(_root, que) is { } fact and not Scalar { Value: null } ? fact : null;

        public void Forget(Que que)
        {
            Assert.NotNull(MapPaths.Within(_root, que));
            _root = MapPaths.Cut(_root, que)!;
            Writes.Add($"Forget {que}");
        }
    }
}
