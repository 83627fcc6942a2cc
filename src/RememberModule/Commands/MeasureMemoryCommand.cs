using Remember.Core.Undo;

namespace RememberModule.Commands;

/// <summary>Tells how much is at a que, without loading the values.</summary>
[Cmdlet(VerbsDiagnostic.Measure, "Memory")]
[OutputType(typeof(MemorySize), typeof(MemoryStoreSize))]
public sealed class MeasureMemoryCommand : ReportCommand
{
    private protected override void Process(MemoryStore store, Que que)
    {
        if (store.Core.Measure(Tx, que) is { } size)
        {
            WriteObject(que.IsRoot
                ? new MemoryStoreSize(store, size, store.Core.MeasureDisk(Tx), store.Core.HistorySize(Tx))
                : new MemorySize(store, que, size));
        }
    }
}
