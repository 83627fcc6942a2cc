using Remember.Core.Undo;
using RememberModule.Views;

namespace RememberModule.Commands;

/// <summary>Reverts the latest change at a que, or all since a time. All that is piped to it is one undo.</summary>
[Cmdlet(VerbsCommon.Undo, "Memory", SupportsShouldProcess = true)]
public sealed class UndoMemoryCommand : EntryCommand
{
    private readonly List<(MemoryStore Store, Que Que)> _ques = [];
    private readonly List<MemoryChange> _lines = [];
    private bool _isWhatIf;

    // An unset variable must not turn into undoing the latest change.
    [Parameter]
    [Since]
    [ValidateNotNull]
    public DateTime? Since { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    public MemoryChange? InputObject { get; set; }

    protected override void EndProcessing() => Guard(() => Tx.Run(() =>
    {
        _ques.ForEach(one => Undo(one.Store, undoing => undoing.Undo(one.Que, Since?.ToUniversalTime())));
        foreach (var lines in _lines.GroupBy(line => line.Store, line => line.Core))
        {
            Undo(lines.Key, undoing => undoing.Undo(lines));
        }
    }));

    private protected override void Process(MemoryStore store, Que que)
    {
        string text = $"Performing the operation \"Undo-Memory\" on target \"{Printable.Text(que)}\".";
        if (!ShouldProcess(text, text, "Confirm", out var reason) && reason != ShouldProcessReason.WhatIf)
        {
            return;
        }

        _isWhatIf = reason == ShouldProcessReason.WhatIf;
        if (Since is null && InputObject?.Store == store && InputObject.Core.Que.SequenceEqual(que))
        {
            _lines.Add(InputObject);
        }
        else
        {
            _ques.Add((store, que));
        }
    }

    private static string Describe(Difference change) => change.Kind switch
    {
        DifferenceKind.Added => $"Bring back {Printable.Text(change.Que)}: {Cells.Short(change.After)}",
        DifferenceKind.Removed => $"Remove {Printable.Text(change.Que)}: {Cells.Short(change.Before)}",
        DifferenceKind.Changed =>
            $"Set {Printable.Text(change.Que)}: {Cells.Short(change.Before)} -> {Cells.Short(change.After)}",
        _ => $"Rearrange the keys of {Printable.Text(change.Que)}",
    };

    private void Undo(MemoryStore store, Action<Undoing> undo)
    {
        try
        {
            undo(new Undoing(store.Core, Tx, Force) { Preview = _isWhatIf ? change => SayWhatIf(Describe(change)) : null });
        }
        catch (MemoryException error) when (_isWhatIf && error.Id == ErrorId.NothingToUndo)
        {
            // In a script that runs with -WhatIf, the change to undo may not have been made either.
            SayWhatIf(Printable.Text(error.Message));
        }
    }

    private void SayWhatIf(string text) => ShouldProcess(text, text, caption: null);
}
