using RememberModule.Hints;

namespace RememberModule.Commands;

/// <summary>What every command shares: it is the caller of its store calls, and reports their failures.</summary>
public abstract class MemoryCommand : PSCmdlet, ICaller, IDisposable
{
    private static readonly PrivateMembers Private = new("stop a pipeline early");

    private readonly CancellationTokenSource _stopping = new();
    private ProgressBar? _progress;
    private bool _hasStarted;

    static MemoryCommand() => StopByDefault.CoverArguments();

    CancellationToken ICaller.Stopping => _stopping.Token;

    ScriptLine? ICaller.Script => ScriptLine.Of(MyInvocation.ScriptName, MyInvocation.ScriptLineNumber);

    /// <summary>What an error is about.</summary>
    private protected virtual object? Target => null;

    private protected virtual bool WantsNoMoreInput => false;

    private protected bool IsWhatIf => LanguagePrimitives.IsTrue(
        MyInvocation.BoundParameters.GetValueOrDefault("WhatIf") ?? GetVariableValue("WhatIfPreference"));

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
            Slips.Refused(this);
        }

        GC.SuppressFinalize(this);
    }

    protected sealed override void BeginProcessing() => Guard(() =>
    {
        // PowerShell itself writes the error for a piped object that fits no parameter.
        if (MyInvocation.ExpectingInput)
        {
            StopByDefault.Apply(this);
        }

        Begin();
    });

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

    private protected virtual void Begin()
    {
    }

    private protected void Guard(Action step)
    {
        using var scope = AmbientTransaction.Enter(this);
        try
        {
            step();
        }
        catch (MemoryException error)
        {
            var record = ErrorRecords.Failed(error, Target);
            StopByDefault.Apply(this);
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
        LostChanges.Check(this);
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
