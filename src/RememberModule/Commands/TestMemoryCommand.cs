namespace RememberModule.Commands;

/// <summary>Tells whether anything is remembered at a que.</summary>
[Cmdlet(VerbsDiagnostic.Test, "Memory")]
[OutputType(typeof(bool))]
public sealed class TestMemoryCommand : ReadCommand
{
    private protected override void Process(MemoryStore store, Que que) => WriteObject(store.Core.Contains(Tx, que));
}
