using Remember.Core.Coordination;

namespace RememberModule.Commands;

/// <summary>Lists the locks that are held at or beneath a que.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryLock")]
[OutputType(typeof(MemoryLock))]
public sealed class GetMemoryLockCommand : ReportCommand
{
    // A lock is only a name.
    private protected override bool ExpectsFact => false;

    private protected override void Process(MemoryStore store, Que que) =>
        WriteObject(HeldLock.Beneath(store.Core, Tx, que).Select(held => new MemoryLock(store, held)), enumerateCollection: true);
}
