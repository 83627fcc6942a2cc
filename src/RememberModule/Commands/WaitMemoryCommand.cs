using Remember.Core.Coordination;
using RememberModule.Conversion;
using RememberModule.Parameters;

namespace RememberModule.Commands;

/// <summary>Emits the fact at a que as soon as there is one that satisfies a condition.</summary>
[Cmdlet(VerbsLifecycle.Wait, "Memory")]
[OutputType(typeof(object))]
public sealed class WaitMemoryCommand : EntryCommand
{
    [Parameter]
    [ValidateNotNull]
    public ScriptBlock? Until { get; set; }

    [Parameter]
    [Duration]
    public TimeSpan? Timeout { get; set; }

    private protected override void Process(MemoryStore store, Que que) =>
        WriteValue(Values.From(store.Core.WaitFor(Tx, que, Timeout, IsAwaited)));

    private bool IsAwaited(Fact fact)
    {
        if (Until is null)
        {
            return true;
        }

        object? value = Values.From(fact);
        return LanguagePrimitives.IsTrue(Until.InvokeWithContext(null, [new("_", value)], [value]));
    }
}
