using Remember.Core.Coordination;
using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Runs a block while holding a lock that all who share the brain respect.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "MemoryLock", SupportsShouldProcess = true, DefaultParameterSetName = Piped)]
[OutputType(typeof(object))]
public sealed class InvokeMemoryLockCommand : BlockCommand
{
    [Parameter]
    [Duration]
    public TimeSpan? Timeout { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (ShouldProcess(que))
        {
            store.Core.WithLock(Tx, que, Timeout, Lease, () => Streaming.Invoke(ScriptBlock, WriteObject));
        }
    }
}
