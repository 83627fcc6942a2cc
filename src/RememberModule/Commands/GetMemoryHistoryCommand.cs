using Remember.Core.Undo;

namespace RememberModule.Commands;

/// <summary>Lists the changes that touched a que, newest first.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryHistory")]
[OutputType(typeof(MemoryChange))]
public sealed class GetMemoryHistoryCommand : ReportCommand
{
    [Parameter]
    [Since]
    public DateTime? Since { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int First { get; set; } = int.MaxValue;

    private protected override void Process(MemoryStore store, Que que)
    {
        foreach (var change in store.Core.Changes(Tx, que, Since?.ToUniversalTime(), First))
        {
            WriteObject(new MemoryChange(store, change));
        }
    }
}
