namespace RememberModule.Commands;

/// <summary>Gives the current store.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryStore")]
[OutputType(typeof(MemoryStore))]
public sealed class GetMemoryStoreCommand : StoreCommand
{
    private protected override void Process() => WriteObject(ChosenStore);
}
