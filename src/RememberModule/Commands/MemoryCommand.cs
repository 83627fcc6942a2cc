using System.Management.Automation.Runspaces;
using RememberModule.Hosting;

namespace RememberModule.Commands;

/// <summary>What every command shares: it is the caller of its store calls, and reports their failures.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "The token source has no timer.")]
public abstract class MemoryCommand : PSCmdlet, ICaller
{
    private readonly CancellationTokenSource _stopping = new();

    private protected MemoryCommand()
    {
    }

    CancellationToken ICaller.Stopping => _stopping.Token;

    /// <summary>What an error is about.</summary>
    private protected virtual object? Target => null;

    /// <summary>Whether a script cannot sensibly go on after any failure of this command.</summary>
    private protected virtual bool FailuresTerminate => false;

    void ICaller.Warn(string message) => WriteWarning(message);

    protected sealed override void ProcessRecord() => Guard(Process);

    protected sealed override void StopProcessing() => _stopping.Cancel();

    private protected abstract void Process();

    private protected void Guard(Action step)
    {
        using var scope = Caller.Enter(this);
        try
        {
            step();
        }
        catch (MemoryException error)
        {
            var record = ErrorRecords.Failed(error, Target);
            if (error.IsTerminating || FailuresTerminate)
            {
                ThrowTerminatingError(record);
            }

            WriteError(record);
        }
        catch (OperationCanceledException) when (_stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
    }

    /// <summary>Emits a value as Get-Memory does: a list element by element, and anything else, bytes too, as one object.</summary>
    private protected void WriteValue(object? value) => WriteObject(value, enumerateCollection: value is object?[]);

    /// <summary>Runs a block with its output going straight down the pipeline.</summary>
    private protected void Stream(ScriptBlock block) => RunScript("& $args[0]", block);

    /// <summary>Runs a line of script as part of this command, so that its errors go where the caller has sent them.</summary>
    private protected void RunScript(string script, params object[] arguments) =>
        InvokeCommand.InvokeScript(script, useNewScope: true, PipelineResultTypes.Output, input: null, arguments);
}
