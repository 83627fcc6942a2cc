using Remember.Core.Transfer;
using RememberModule.Transfer;

namespace RememberModule.Commands;

/// <summary>Writes a consistent snapshot of a store, or of one que, to a file.</summary>
[Cmdlet(VerbsData.Export, "Memory", SupportsShouldProcess = true)]
public sealed class ExportMemoryCommand : TransferCommand
{
    private bool _written;

    private protected override void Process(MemoryStore store, Que que)
    {
        if (_written)
        {
            throw Errors.InvalidFile(File, "it holds one que, and several were piped. Export their parent.");
        }

        string file = File;
        _written = true;
        if (ShouldProcess(file))
        {
            Transfer("the store", () => store.Core.Snapshot(Tx, que), Path, fact => FactFiles.Write(file, fact, store.Core));
        }
    }
}
