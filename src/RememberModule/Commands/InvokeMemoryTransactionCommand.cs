using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Runs a block so that all of its changes are stored, or none.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "MemoryTransaction", SupportsShouldProcess = true)]
[OutputType(typeof(object))]
public sealed class InvokeMemoryTransactionCommand : StoreCommand
{
    [Parameter(Mandatory = true, Position = 0)]
    public ScriptBlock ScriptBlock { get; set; } = null!;

    private protected override void Process()
    {
        var store = ChosenStore;
        if (ShouldProcess(store.ToString()))
        {
            WriteObject(store.Core.Transact(() => Strict.Invoke(ScriptBlock)), enumerateCollection: true);
        }
    }
}
