using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class RunspaceContract : TypedBrainContract
{
    private readonly Owners _owners = new();

    [Fact]
    public void Each_owner_has_its_own_facts_until_it_goes()
    {
        Set("n", 1);
        _owners.Current = "second";
        Assert.Equal("{}", Get(""));
        Set("n", 2);
        _owners.Current = "first";
        Assert.Equal("1", Get("n"));

        _owners.Gone["second"]();
        Assert.Single(((PerOwnerBrain)Store.Brain).Heaps.All);
    }

    private protected override Brain Create(BrainOptions options) =>
        new PerOwnerBrain(
            _owners, () => new InMemoryBrain(new BrainOptions { Time = options.Time, Inherited = options }), options);

    private sealed class Owners : IOwners
    {
        public object Current { get; set; } = "first";

        public System.Collections.Concurrent.ConcurrentDictionary<object, Action> Gone { get; } = [];

        public void WhenGone(object owner, Action gone) => Gone[owner] = gone;
    }
}
