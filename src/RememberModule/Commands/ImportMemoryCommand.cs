using Remember.Core.Transfer;
using RememberModule.Transfer;

namespace RememberModule.Commands;

/// <summary>Puts what a file holds into a store, in one transaction.</summary>
[Cmdlet(VerbsData.Import, "Memory", SupportsShouldProcess = true)]
public sealed class ImportMemoryCommand : TransferCommand
{
    [Parameter]
    public SwitchParameter Merge { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        Fact Read() => FactFiles.Read(File, store.Core.Mounts.Serving(que).Brain.CaseSensitive);

        Action<Transaction, Que, Fact, bool> put = Merge ? store.Core.Merge : store.Core.Restore;
        if (ShouldProcess(que))
        {
            Transfer(Path, Read, "the store", fact => put(Tx, que, fact, Force));
        }
    }
}
