namespace Remember.Core.Brains;

/// <summary>A read-only brain whose facts are asked for afresh at each read, such as those of the environment.</summary>
internal class ComputedBrain(string name, Func<string?> location, Func<ICaller, Fact> facts)
    : LeafBrain(name, new BrainOptions { [BrainOptions.ReadOnly] = true })
{
    public override string? Location => location();

    public override IReadSession BeginRead(ICaller caller) => new TreeReader(facts(caller), DateTime.MinValue);

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope) => throw Errors.ReadOnlyBrain(Que.Root, Name);
}
