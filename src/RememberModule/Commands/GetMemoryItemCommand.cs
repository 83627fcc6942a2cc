using RememberModule.Stores;

namespace RememberModule.Commands;

/// <summary>Streams the entries of a map or list.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryItem")]
[OutputType(typeof(MemoryEntry))]
public sealed class GetMemoryItemCommand : ReadCommand
{
    [Parameter]
    public SwitchParameter Recurse { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        ListMark? mark = null;
        foreach (var entry in ListMark.Entries(new(store, que), store.Core.RecallEach(Tx, que, Recurse).Counted(this, "entries")))
        {
            mark = entry.Mark;
            WriteObject(entry);
        }

        if (!store.Core.IsClosed && mark?.HasShrunk == true)
        {
            Caller.Warn($"The list at {que} got shorter while it was listed, so elements may have been skipped or repeated. "
                + "To remove elements, pipe them straight to Remove-Memory, or use Remove-Memory -When.");
        }
    }
}
