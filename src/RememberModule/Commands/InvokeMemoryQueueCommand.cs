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

    // The script would go on as if the queue were empty.
    private protected override bool FailuresTerminate => true;

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        using var worker = new QueueWorker(store.Core, Tx, que, Lease, new(MaxTries, RetryAfter, item => Brief.Of(item)));
        foreach (var entry in worker.Items(Wait))
        {
            WriteVerbose($"Running {Brief.Of(entry.Item)}, try {entry.Tries}.");

            // The next command in the pipeline may be slow, so no item is held while it has the output.
            if (Run(worker, ScriptValue.From(entry.Item)) is { } output && worker.Finish(claimNext: output.Count == 0))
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
        catch (Exception error) when (Strict.IsFailure(error))
        {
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
