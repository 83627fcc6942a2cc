using System.Collections.ObjectModel;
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
        if (!ShouldProcess(Printable.Text(store.ToString())))
        {
            return;
        }

        Collection<PSObject> output = [];
        void Run() => output = store.Core.RunTransaction(Tx, () => WatchedBlock.Invoke(ScriptBlock));
        if (Store is null)
        {
            Run();
        }
        else
        {
            // A command in the block that names no store means the one that the transaction is on.
            CurrentStore.With(this, Store, Run);
        }

        WriteObject(output, enumerateCollection: true);
    }
}
