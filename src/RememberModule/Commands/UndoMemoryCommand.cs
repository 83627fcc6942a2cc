using Remember.Core.History;

namespace RememberModule.Commands;

/// <summary>Reverts the latest change at a que, or all since a time.</summary>
[Cmdlet(VerbsCommon.Undo, "Memory", SupportsShouldProcess = true)]
public sealed class UndoMemoryCommand : EntryCommand
{
    // An unset variable must not turn into undoing the latest change.
    [Parameter]
    [Since]
    [ValidateNotNull]
    public DateTime? Since { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    public MemoryChange? InputObject { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        // A piped line stands for its own change. Elements that went together come back together, or the indexes would shift.
        var line = Since is null && InputObject?.Store == store ? InputObject.Core : null;
        line = line?.Que.SequenceEqual(que) == true ? line : null;
        que = line?.Touch is { Edit.ListLength: not null, IsNarrowed: false } ? que.Parent : que;
        if (ShouldProcess(que))
        {
            store.Core.Undo(Tx, que, Since?.ToUniversalTime(), Force, line?.Record);
        }
    }
}
