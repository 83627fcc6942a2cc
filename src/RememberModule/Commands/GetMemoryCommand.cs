using Remember.Core.Undo;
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

    // An unset variable must not turn into reading the present.
    [Parameter]
    [Since]
    [ValidateNotNull]
    public DateTime? At { get; set; }

    [Parameter]
    public SwitchParameter Required { get; set; }

    [Parameter]
    public SwitchParameter AsHashtable { get; set; }

    [Parameter]
    public SwitchParameter NoEnumerate { get; set; }

    private protected override bool ExpectsFact => At is null;

    private protected override void Process(MemoryStore store, Que que)
    {
        // [datetime]::MaxValue stands for "the latest".
        var fact = At is { Year: < 9999 } time
            ? Past.Read(store.Core, Tx, que, time.ToUniversalTime(), toCompare: false).Then
            : store.Core.Recall(Tx, que);
        if (Required && (fact is null || Default != Fallback.None))
        {
            throw Default == Fallback.None
                ? Errors.RequiredValueMissing(que)
                : Errors.InvalidOption("Give -Required or -Default, not both: each says what to do if the value is missing.");
        }

        fact = Fallback.Typed(store, que, fact, Default);
        object? value = (AsHashtable && fact is not null ? ScriptValue.Plain(fact, que) : null)
            ?? Fallback.Apply(fact, que, Default);
        if (value != Fallback.None)
        {
            WriteValue(value, NoEnumerate);
        }
    }
}
