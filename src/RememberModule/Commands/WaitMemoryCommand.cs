using Remember.Core.Coordination;
using RememberModule.Blocks;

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
        WriteValue(ScriptValue.From(store.Core.WaitFor(Tx, que, Timeout, fact => IsAwaited(fact, que)), que));

    private bool IsAwaited(Fact fact, Que que)
    {
        if (Until is null)
        {
            return true;
        }

        object? value = ScriptValue.From(fact, que);
        return WatchedBlock.IsTrue(BlockScope.Runnable(Until).InvokeWithContext(null, [new("_", value)], [value]));
    }
}
