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

    [Parameter]
    public SwitchParameter SkipIfLocked { get; set; }

    [Parameter]
    [ValidateRange(1, 10_000)]
    public int MaxCount { get; set; } = 1;

    private protected override void Invoke(MemoryStore store, Que que)
    {
        using var lease = ShouldProcess(que) ? Take(store.Core, que) : null;
        if (lease is not null)
        {
            Streaming.Invoke(ScriptBlock, WriteObject);
            lease.Confirm();
        }
    }

    private Lease? Take(Store store, Que que)
    {
        try
        {
            var timeout = Timeout ?? (SkipIfLocked ? TimeSpan.Zero : null);
            return Remember.Core.Coordination.Lease.Take(Tx, store, "lock", que, timeout, Lease, MaxCount);
        }
        catch (MemoryException error) when (SkipIfLocked && error.Id == ErrorId.LockTimeout)
        {
            Tx.Caller.Explain($"Skipped {que}, which is locked.");
            return null;
        }
    }
}
