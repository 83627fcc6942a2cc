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
    public int MaxFailures { get; set; } = int.MaxValue;

    /// <summary>The script would go on as if the queue were empty.</summary>
    private protected override bool EndsScript(MemoryException error) => true;

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        if (BlockOnlyPretends)
        {
            Caller.Warn($"No item of {que} was taken, because the block would run under $WhatIfPreference.");
            return;
        }

        var policy = new RetryPolicy(MaxTries, RetryAfter, MaxFailures, item => Brief.Of(item));
        using var termination = new Termination();
        using var worker = new QueueWorker(store.Core, Tx, que, Lease, policy, Wait);
        foreach (var entry in worker.Items(RetryFailed))
        {
            WriteVerbose($"Running {Brief.Of(entry.Item)}, try {entry.Tries}.");

            // The next command in the pipeline may be slow, so no item is held while it has the output.
            if (Run(worker, ScriptValue.From(entry.Item), termination) is { } output
                && worker.Finish(claimNext: output.Count == 0))
            {
                WriteObject(output, enumerateCollection: true);
            }
        }
    }

    private Collection<PSObject>? Run(QueueWorker worker, object? item, Termination termination)
    {
        try
        {
            return InvokeStrictly([item]);
        }
        catch (Exception error) when (Strict.IsFailure(error))
        {
            if (termination.HasCaused(error))
            {
                throw new PipelineStoppedException();
            }

            worker.Fail(OpenedValues.Mask((error as IContainsErrorRecord)?.ErrorRecord?.ToString() ?? error.Message));
            return null;
        }
        catch (FlowControlException)
        {
            // Uncounted, such an item would end every worker that took it, for ever.
            worker.Fail("The block ended with 'exit', 'break' or 'continue', which stops the worker. Use 'return'.");
            throw;
        }
    }
}
