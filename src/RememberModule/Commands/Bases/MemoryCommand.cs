namespace RememberModule.Commands;

/// <summary>What every command shares: it is the caller of its store calls, and reports their failures.</summary>
public abstract class MemoryCommand : PSCmdlet, ICaller, IDisposable
{
    private static readonly PrivateMembers Private = new("a pipeline runs on after its value is refused");

    private readonly CancellationTokenSource _stopping = new();
    private ProgressBar? _progress;
    private bool _hasStarted;

    private protected MemoryCommand()
    {
    }

    CancellationToken ICaller.Stopping => _stopping.Token;

    ScriptLine? ICaller.Script => ScriptLine.Of(MyInvocation.ScriptName, MyInvocation.ScriptLineNumber);

    /// <summary>What an error is about.</summary>
    private protected virtual object? Target => null;

    /// <summary>Whether a script cannot sensibly go on after any failure of this command.</summary>
    private protected virtual bool FailuresTerminate => false;

    private protected virtual bool WantsNoMoreInput => false;

    void ICaller.Warn(string message) => WriteWarning(Printable.Text(message));

    void ICaller.Explain(string message) => WriteVerbose(Printable.Text(message));

    void ICaller.ShowProgress(Func<string> status) => (_progress ??= new(this)).Show(status);

    void ICaller.EndProgress()
    {
        _progress?.Remove();
        _progress = null;
    }

    /// <summary>This is the only call that a command gets when PowerShell has refused its arguments.</summary>
    void IDisposable.Dispose()
    {
        if (!_hasStarted && !MyInvocation.ExpectingInput)
        {
            IOnlooker.Current?.Refused(this);
        }

        GC.SuppressFinalize(this);
    }

    protected sealed override void ProcessRecord()
    {
        Guard(_hasStarted ? Process : Start);
        if (WantsNoMoreInput && MyInvocation.ExpectingInput)
        {
            StopEarlierCommands();
        }
    }

    protected sealed override void StopProcessing() => _stopping.Cancel();

    private protected abstract void Process();

    /// <summary>Whether a failure ends the whole script, as a failed block does.</summary>
    private protected virtual bool EndsScript(MemoryException error) => false;

    private protected void Guard(Action step)
    {
        using var scope = Caller.Enter(this);
        try
        {
            step();
            PrivateMembers.WarnOfMissing(this);
        }
        catch (MemoryException error) when (EndsScript(error))
        {
            // PowerShell adds the command's type to the id only for an error that a command writes.
            throw ErrorRecords.EndingScript(ErrorRecords.Failed(error, Target, $",{GetType().FullName}"));
        }
        catch (MemoryException error)
        {
            var record = ErrorRecords.Failed(error, Target);
            if (ErrorRecords.IsTerminating(error.Id) || FailuresTerminate)
            {
                ThrowTerminatingError(record);
            }

            WriteError(record);
        }
        catch (OperationCanceledException) when (_stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
        finally
        {
            ((ICaller)this).EndProgress();
        }
    }

    /// <summary>Emits a value as Get-Memory does: a list element by element, and all else, bytes too, as one object.</summary>
    private protected void WriteValue(object? value, bool whole = false) => WriteObject(value, !whole && value is object?[]);

    /// <summary>Handles the first record.</summary>
    private void Start()
    {
        _hasStarted = true;
        IOnlooker.Current?.Started(this);
        Process();
    }

    /// <summary>Does what Select-Object -First does. The only public way is a terminating error.</summary>
    private void StopEarlierCommands()
    {
        if (Private.Type("StopUpstreamCommandsException") is { } stop)
        {
            throw (Exception)Activator.CreateInstance(stop, this)!;
        }
    }
}
