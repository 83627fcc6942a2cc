namespace RememberModule.Commands;

/// <summary>Gives a hive rooted at a que.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryHive")]
[OutputType(typeof(MemoryHive))]
public sealed class GetMemoryHiveCommand : ReadCommand
{
    private protected override void Process(MemoryStore store, Que que) => WriteObject(new MemoryHive(store, que));
}
