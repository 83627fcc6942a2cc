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
        if (ShouldProcess(que) && store.Core.Pop(Tx, que, First) is { } element)
        {
            WriteObject(ScriptValue.From(element));
        }
    }
}
