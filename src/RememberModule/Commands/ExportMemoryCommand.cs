using Remember.Core.Transfer;
using RememberModule.Transfer;

namespace RememberModule.Commands;

/// <summary>Writes a consistent snapshot of a store, or of one que, to a file.</summary>
[Cmdlet(VerbsData.Export, "Memory", SupportsShouldProcess = true)]
public sealed class ExportMemoryCommand : TransferCommand
{
    private protected override void Process(MemoryStore store, Que que)
    {
        string file = File;
        if (ShouldProcess(file))
        {
            Transfer("the store", () => store.Core.Snapshot(que), Path, fact => FactFiles.Write(file, fact, store.Core));
        }
    }
}
