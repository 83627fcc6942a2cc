using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Recalls a copy of the fact at a que.</summary>
[Cmdlet(VerbsCommon.Get, "Memory")]
[Alias("recall")]
[OutputType(typeof(object))]
public sealed class GetMemoryCommand : ReadCommand
{
    [Parameter]
    public object? Default { get; set; } = Fallback.None;

    [Parameter]
    public SwitchParameter NoEnumerate { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        object? value = Fallback.Apply(Protection.Open(store.Core.Recall(Tx, que), que), Default);
        if (value == Fallback.None)
        {
            return;
        }

        if (NoEnumerate)
        {
            WriteObject(value);
        }
        else
        {
            WriteValue(value);
        }
    }
}
