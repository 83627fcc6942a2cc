namespace RememberModule.Commands;

/// <summary>Takes an element from one end of a list. Each element goes to exactly one caller.</summary>
[Cmdlet(VerbsCommon.Pop, "Memory", SupportsShouldProcess = true)]
[OutputType(typeof(object))]
public sealed class PopMemoryCommand : EntryCommand
{
    [Parameter]
    public SwitchParameter First { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        // An element that cannot be opened stays in the list.
        object?[] taken = !ShouldProcess(que) ? []
            : Tx.Run<object?[]>(() => store.Core.Pop(Tx, que, First) is { } element ? [ScriptValue.From(element, que)] : []);
        WriteObject(taken, enumerateCollection: true);
    }
}
