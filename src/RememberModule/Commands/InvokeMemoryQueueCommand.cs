using System.Collections.ObjectModel;
using Remember.Core.Coordination;
using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Runs a block for each item of a queue, as one of any number of workers.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "MemoryQueue", SupportsShouldProcess = true, DefaultParameterSetName = Piped)]
[OutputType(typeof(object))]
public sealed class InvokeMemoryQueueCommand : BlockCommand
{
    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int MaxTries { get; set; } = 3;

    [Parameter]
    [Duration]
    public TimeSpan RetryAfter { get; set; } = TimeSpan.FromSeconds(5);

    [Parameter]
    public SwitchParameter Wait { get; set; }

    [Parameter]
    public SwitchParameter RetryFailed { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int? MaxFailures { get; set; }

    private protected override void Invoke(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        if (BlockOnlyPretends)
        {
            Tx.Caller.Warn($"No item of {que} was taken, because the block would run under $WhatIfPreference.");
            return;
        }

        var policy = new RetryPolicy(MaxTries, RetryAfter, MaxFailures, item => Brief.Of(item));
        using var termination = new Termination();
        using var worker = new QueueWorker(store.Core, Tx, que, Lease, policy, Wait);
        foreach (var entry in worker.Items(RetryFailed))
        {
            WriteVerbose($"Running {Brief.Of(entry.Item)}, try {entry.Tries}.");

            // The next command in the pipeline may be slow, so no item is held while it has the output.
            object? item = ScriptValue.From(entry.Item, que.Append("todo"));
            if (Run(worker, item) is { } output && worker.Finish(claimNext: output.Count == 0))
            {
                WriteObject(output, enumerateCollection: true);
            }
        }
    }

    private Collection<PSObject>? Run(QueueWorker worker, object? item)
    {
        try
        {
            return InvokeStrictly([item]);
        }
        catch (Exception error) when (WatchedBlock.IsFailure(error))
        {
            if (Termination.HasCaused(error))
            {
                throw new PipelineStoppedException();
            }

            worker.Fail(WatchedBlock.Describe(error));
            if (error is ExitException)
            {
                throw;
            }

            return null;
        }
    }
}
