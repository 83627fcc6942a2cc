using Remember.Core.Coordination;
using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Runs a block as a job: one run at a time, resumed after a failure, and recorded.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "MemoryJob", SupportsShouldProcess = true, DefaultParameterSetName = Piped)]
[OutputType(typeof(object))]
public sealed class InvokeMemoryJobCommand : BlockCommand
{
    [Parameter]
    [Duration]
    public TimeSpan? LateAfter { get; set; }

    private protected override void Invoke(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        void Run() => Streaming.InvokeStrictly(ScriptBlock, WriteObject);
        if (BlockOnlyPretends)
        {
            Run();
        }
        else
        {
            new ScheduledJob(store.Core, Tx, que) { Term = Lease, LateAfter = LateAfter, DescribeFailure = Describe }.Run(Run);
        }
    }

    private static string Describe(Exception error) =>
        WatchedBlock.IsFailure(error) ? WatchedBlock.Describe(error) : "It was stopped before its end.";
}
