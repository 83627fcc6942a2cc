using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Forgets what is at a que, or those parts of it that meet a condition.</summary>
[Cmdlet(VerbsCommon.Remove, "Memory", SupportsShouldProcess = true)]
[Alias("forget")]
[OutputType(typeof(MemoryEntry))]
public sealed class RemoveMemoryCommand : EntryCommand
{
    private readonly List<MemoryEntry> _deferred = [];
    private ElementRemoval? _elements;

    [Parameter]
    [ValidateNotNull]
    public ScriptBlock? When { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    [Parameter(ValueFromPipeline = true, DontShow = true)]
    [OnlyEntries]
    public MemoryEntry? InputObject { get; set; }

    private protected override bool ExpectsFact => true;

    protected override void EndProcessing()
    {
        if (_elements is not null)
        {
            Guard(() =>
            {
                _elements.Run(Tx);
                WriteObject(_deferred, enumerateCollection: true);
            });
        }
    }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (InputObject?.At.Matches(que, StringComparer.OrdinalIgnoreCase) == false)
        {
            throw Errors.QueAndEntries(que);
        }

        if (!ShouldProcess(Printable.Text(que), When is null ? "Remove-Memory" : $"Remove-Memory -When {{{When}}}"))
        {
            return;
        }

        var (core, entry) = (store.Core, InputObject?.IsAt(store, que) == true ? InputObject : null);
        List<MemoryEntry> removed = [];
        bool isPipedElement = MyInvocation.ExpectingInput && core.IsElement(Tx, que);
        if (isPipedElement && When is null)
        {
            entry?.RefuseIfMoved();
            Defer(store, que, entry?.Known);
        }
        else if (isPipedElement && core.Peek(Tx, que)?.Scalar is { } scalar)
        {
            using var condition = new RemovalCondition(When!, que, guarded: !Force);
            if (condition.Test(null, scalar))
            {
                condition.RefuseSlip();
                entry?.RefuseIfMoved();
                Defer(store, que, scalar);
            }
        }
        else
        {
            removed = Tx.Run(() =>
            {
                if (entry?.Mark is not null && core.Contains(Tx, que))
                {
                    core.WhileLocked(Tx, que, entry.RefuseIfMoved);
                }

                return When is null ? Remove(store, que) : RemoveWhen(store, que);
            });
        }

        if (MyInvocation.ExpectingInput && !(isPipedElement && When is null))
        {
            (_elements ??= new()).NoteRemoval(core, que);
        }

        WriteObject(removed, enumerateCollection: true);
    }

    private static MemoryEntry EntryAt(MemoryStore store, Que que, Fact fact) =>
        new(store, new Entry(que, new Location(store, que).Key, fact, store.Core.Peek(Tx, que)?.Deadline ?? fact.Deadline));

    private List<MemoryEntry> Remove(MemoryStore store, Que que)
    {
        List<MemoryEntry> removed = [];
        store.Core.Forget(Tx, que, Force, PassThru ? fact => removed.Add(EntryAt(store, que, fact)) : null);
        return removed;
    }

    /// <summary>The slip shows only when all values have been seen. Refusing it then takes the removal back.</summary>
    private List<MemoryEntry> RemoveWhen(MemoryStore store, Que que)
    {
        using var condition = new RemovalCondition(When!, que, guarded: !Force);
        var removed = new List<MemoryEntry>();
        store.Core.ForgetWhen(Tx, que, (key, fact) =>
        {
            bool isChosen = condition.Test(key, fact);
            if (isChosen && PassThru)
            {
                removed.Add(EntryAt(store, key is null ? que : que.Append($"{key}"), fact));
            }

            return isChosen;
        });
        condition.RefuseSlip();
        condition.WarnOfTypo();
        return removed;
    }

    /// <summary>Piped elements go together at the end, or each would shift the indexes of those still to come.</summary>
    private void Defer(MemoryStore store, Que element, Fact? seen)
    {
        _elements ??= new();
        _elements.Add(store.Core, element, seen);
        if (PassThru && store.Core.Recall(Tx, element) is { } fact)
        {
            _deferred.Add(EntryAt(store, element, fact));
        }
    }
}
