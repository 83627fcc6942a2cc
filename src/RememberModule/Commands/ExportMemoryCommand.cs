using Remember.Core.Transfer;
using RememberModule.Transfer;

namespace RememberModule.Commands;

/// <summary>Writes a consistent snapshot of a store, or of one que, to a file.</summary>
[Cmdlet(VerbsData.Export, "Memory", SupportsShouldProcess = true)]
public sealed class ExportMemoryCommand : TransferCommand
{
    private bool _written;

    [Parameter]
    [ValidateNotNull, AllowEmptyCollection]
    [ArgumentCompleter(typeof(ChildKeyCompleter))]
    public string[] Exclude { get; set; } = [];

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (_written)
        {
            throw Errors.InvalidFile(File, "a file holds one que, but several were piped. Export their parent.");
        }

        string file = File;
        _written = true;
        if (ShouldProcess(file))
        {
            var target = new ExportFile(file, store.Core, que, Force);
            store.Core.Export(Tx, que, walk => target.Write(walk.Counted(this, "items written")), Exclude, Force);
        }
    }
}
