using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Forgets what is at a que, or those parts of it that meet a condition.</summary>
[Cmdlet(VerbsCommon.Remove, "Memory", SupportsShouldProcess = true)]
[Alias("forget")]
public sealed class RemoveMemoryCommand : EntryCommand
{
    private ElementRemoval? _elements;

    [Parameter]
    [ValidateNotNull]
    public ScriptBlock? When { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    public MemoryEntry? InputObject { get; set; }

    protected override void EndProcessing()
    {
        if (_elements is not null)
        {
            Guard(() => _elements.Run(Tx));
        }
    }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(Printable.Text(que), When is null ? "Remove-Memory" : $"Remove-Memory -When {{{When}}}"))
        {
            return;
        }

        var core = store.Core;
        bool isPipedElement = MyInvocation.ExpectingInput && core.IsElement(Tx, que);
        if (isPipedElement && When is null)
        {
            bool isThatEntry = InputObject?.Store == store && InputObject.At.Matches(que, StringComparer.Ordinal);
            Defer(core, que, isThatEntry ? InputObject!.Known : null);
        }
        else if (isPipedElement && core.Peek(Tx, que)?.Scalar is { } scalar)
        {
            if (Strict.Condition(When!)(null, scalar))
            {
                Defer(core, que, scalar);
            }
        }
        else if (When is not null)
        {
            core.ForgetWhen(Tx, que, Strict.Condition(When));
        }
        else
        {
            core.Forget(Tx, que, Force);
        }

        if (MyInvocation.ExpectingInput && !(isPipedElement && When is null))
        {
            (_elements ??= new()).NoteRemoval(core, que);
        }
    }

    /// <summary>Piped elements go together at the end, or each would shift the indexes of those still to come.</summary>
    private void Defer(Store store, Que element, Fact? seen)
    {
        _elements ??= new();
        _elements.Add(store, element, seen);
    }
}
