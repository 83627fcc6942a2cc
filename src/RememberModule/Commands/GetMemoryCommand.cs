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
    public SwitchParameter Required { get; set; }

    [Parameter]
    public SwitchParameter AsHashtable { get; set; }

    [Parameter]
    public SwitchParameter NoEnumerate { get; set; }

    private protected override bool NeedsQue => Required;

    private protected override bool EndsScript(MemoryException error) => Required;

    private protected override void Process(MemoryStore store, Que que)
    {
        var fact = Protection.Open(store.Core.Recall(Tx, que), que);
        if (Required && (fact is null || Default != Fallback.None))
        {
            throw Default == Fallback.None
                ? Errors.RequiredValueMissing(que)
                : Errors.InvalidOption("Give -Required or -Default, not both: each says what to do if the value is missing.");
        }

        object? value = AsHashtable && fact is FactMap or FactList ? ScriptValue.Plain(fact) : Fallback.Apply(fact, Default);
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
