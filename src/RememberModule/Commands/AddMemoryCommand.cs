namespace RememberModule.Commands;

/// <summary>Appends to the list at a que, making it if nothing is there.</summary>
[Cmdlet(VerbsCommon.Add, "Memory", SupportsShouldProcess = true)]
public sealed class AddMemoryCommand : ValueCommand
{
    private protected override void Process(MemoryStore store, Que que)
    {
        store.Core.Append(Tx, que, Facts, Force);
        IOnlooker.Current?.Added(this, que, Facts);
    }
}
