using Remember.Core.Coordination;
using RememberModule.Blocks;
using RememberModule.Conversion;
using RememberModule.Parameters;

namespace RememberModule.Commands;

/// <summary>Emits the output stored at a que, or runs a block and stores its output there.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "MemoryOnce", SupportsShouldProcess = true, DefaultParameterSetName = Piped)]
[OutputType(typeof(object))]
public sealed class InvokeMemoryOnceCommand : BlockCommand
{
    [Parameter]
    [Duration]
    public TimeSpan? ExpiresIn { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        // Under -WhatIf a step that is done still gives its output, so the rest of the script shows what it would do.
        if (store.Core.Recall(Tx, que) is { } done && !que.IsRoot)
        {
            WriteValue(Values.From(done));
        }
        else if (ShouldProcess(que))
        {
            Fact Run() => FactBuilder.BuildOutput(Strict.Invoke(ScriptBlock), que);
            WriteValue(Values.From(store.Core.Once(Tx, que, new Lifetime(ExpiresIn), Lease, Run)));
        }
    }
}
