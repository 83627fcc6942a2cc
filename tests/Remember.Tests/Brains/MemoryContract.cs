using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class MemoryContract : TypedBrainContract
{
    [Fact]
    public void What_has_expired_is_dropped_as_writes_go_on()
    {
        for (int i = 0; i < 2000; i++)
        {
            Store.Remember(Q($"cache,{i}"), F(i), lifetime: new Lifetime(TimeSpan.FromSeconds(100)));
            Clock.Advance(TimeSpan.FromSeconds(1));
        }

        Assert.InRange(((InMemoryBrain)Store.Brain).Held.Child("cache")!.Children.Count, 100, 130);
    }

    private protected override Brain Create(BrainOptions options) => new InMemoryBrain(options);
}
