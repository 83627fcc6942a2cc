using Remember.Core.Undo;

namespace RememberModule.Commands;

/// <summary>Gives a store's free space back to the disk, and can clear its history first.</summary>
[Cmdlet(VerbsCommon.Optimize, "MemoryStore", SupportsShouldProcess = true)]
public sealed class OptimizeMemoryStoreCommand : StoreCommand
{
    [Parameter(Position = 0, ValueFromPipeline = true)]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(StoreCompleter))]
    public override MemoryStore? Store { get; set; }

    [Parameter]
    public SwitchParameter ClearHistory { get; set; }

    private protected override void Process()
    {
        var store = ChosenStore;
        string action = ClearHistory ? "Optimize-MemoryStore -ClearHistory" : "Optimize-MemoryStore";
        if (ShouldProcess(Printable.Text(store.ToString()), action))
        {
            store.Core.Optimize(Tx, ClearHistory);
        }
    }
}
