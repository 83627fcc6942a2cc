namespace Remember.Tests.History;

public sealed class HistoryInMemory : HistoryContract
{
    private protected override Brain Create(BrainOptions options) => new InMemoryBrain(options);
}
