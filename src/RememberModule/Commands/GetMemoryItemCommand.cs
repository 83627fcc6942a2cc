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
        var entries = store.Core.RecallEach(Tx, que, Recurse).Counted(this, "entries");
        foreach (var entry in ListedElement.Entries(new(store, que), entries))
        {
            WriteObject(entry);
        }
    }
}
