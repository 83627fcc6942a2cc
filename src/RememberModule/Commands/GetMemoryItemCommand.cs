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
        foreach (var entry in ListMark.Entries(new(store, que), store.Core.RecallEach(Tx, que, Recurse).Counted(this, "entries")))
        {
            bool isLast = entry.At.Count == que.Count + 1 && entry.Key is int index && index + 1 == entry.Mark?.Length;
            if (isLast && entry.Mark!.HasShrunk)
            {
                Caller.Warn($"The list at {que} got shorter while it was listed, so elements may have been skipped or repeated. "
                    + "To remove elements, pipe them straight to Remove-Memory, or use Remove-Memory -When.");
            }

            WriteObject(entry);
        }
    }
}
