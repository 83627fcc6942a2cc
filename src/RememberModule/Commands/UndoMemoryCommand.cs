using Remember.Core.Undo;
using RememberModule.Parameters;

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

    private protected override void Process(MemoryStore store, Que que)
    {
        if (ShouldProcess(que))
        {
            store.Core.Undo(Tx, que, Since?.ToUniversalTime(), Force);
        }
    }
}
