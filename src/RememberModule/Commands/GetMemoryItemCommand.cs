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
        foreach (var entry in store.Core.RecallEach(Tx, que, Recurse).Counted(this, "entries"))
        {
            WriteObject(new MemoryEntry(store, entry));
        }
    }
}
