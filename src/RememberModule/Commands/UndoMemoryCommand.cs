using Remember.Core.Undo;

namespace RememberModule.Commands;

/// <summary>Reverts the latest change at a que, or all since a time.</summary>
[Cmdlet(VerbsCommon.Undo, "Memory", SupportsShouldProcess = true)]
public sealed class UndoMemoryCommand : EntryCommand
{
    private readonly List<MemoryChange> _lines = [];

    // An unset variable must not turn into undoing the latest change.
    [Parameter]
    [Since]
    [ValidateNotNull]
    public DateTime? Since { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    public MemoryChange? InputObject { get; set; }

    /// <summary>Piped lines are one undo, all or nothing.</summary>
    protected override void EndProcessing() => Guard(() => Tx.Run(() =>
    {
        foreach (var lines in _lines.GroupBy(line => line.Store, line => line.Core))
        {
            lines.Key.Core.Undo(Tx, lines, Force);
        }
    }));

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        if (Since is null && InputObject?.Store == store && InputObject.Core.Que.SequenceEqual(que))
        {
            _lines.Add(InputObject);
        }
        else
        {
            store.Core.Undo(Tx, que, Since?.ToUniversalTime(), Force);
        }
    }
}
