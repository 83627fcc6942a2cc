using System.Management.Automation.Runspaces;
using System.Runtime.CompilerServices;

namespace RememberModule.Hosting;

/// <summary>
/// A store call that comes through a method rather than a command. There is no cmdlet to write to, so warnings go to
/// the calling script and errors end it as <c>throw</c> does, with the same ids.
/// </summary>
internal sealed class MethodCall : ICaller
{
    private const int MillisecondsBeforeLooking = 50;

    private static readonly ConditionalWeakTable<Runspace, EngineIntrinsics> Engines = [];

    private readonly long _started = Environment.TickCount64;
    private bool _stopped;

    /// <summary>Nothing tells a method of Ctrl+C. Waits ask again and again, so in a slow call each asking looks.</summary>
    public CancellationToken Stopping
    {
        get
        {
            if (!_stopped && Environment.TickCount64 - _started > MillisecondsBeforeLooking)
            {
                _stopped = IsScriptStopping();
            }

            return new CancellationToken(_stopped);
        }
    }

    public ScriptLine? Script => CallStack.Line;

    /// <summary>That of the running code. Making one means running a script, so each runspace keeps the way to it.</summary>
    public static SessionState SessionState => Engines
        .GetValue(Runspace.DefaultRunspace, _ => (EngineIntrinsics)ScriptBlock.Create("$ExecutionContext").Invoke()[0].BaseObject)
        .SessionState;

    public static void Run(object? target, Action call)
    {
        using var scope = AmbientTransaction.Enter(new MethodCall());
        try
        {
            call();
        }
        catch (MemoryException error)
        {
            throw new MemoryCallException(ErrorRecords.Failed(error, target)) { WasThrownFromThrowStatement = true };
        }
        catch (OperationCanceledException) when (Tx.Caller.Stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
    }

    public static T Run<T>(object? target, Func<T> call)
    {
        T result = default!;
        Run(target, () => { result = call(); });
        return result;
    }

    /// <summary>
    /// Reads a property. Commands such as Select-Object and Export-Csv take its failure for null, so the one that is reading
    /// is made to fail too.
    /// </summary>
    public static T Get<T>(Que que, Func<T> read)
    {
        try
        {
            return Run(que, read);
        }
        catch (MemoryCallException error)
        {
            RunningCommand.Fail(error);
            throw;
        }
    }

    public void Warn(string message)
    {
        if (Runspace.DefaultRunspace is not null)
        {
            ScriptBlock.Create(@"Microsoft.PowerShell.Utility\Write-Warning $args[0]").Invoke(Printable.Text(message));
        }
    }

    private static bool IsScriptStopping()
    {
        if (Runspace.DefaultRunspace is null)
        {
            return false;
        }

        try
        {
            ScriptBlock.Create("$null").Invoke();
            return false;
        }
        catch (PipelineStoppedException)
        {
            return true;
        }
    }

    /// <summary>PowerShell passes this kind of exception on as it is. Any other it would wrap, hiding the id.</summary>
    private sealed class MemoryCallException(ErrorRecord record)
        : MethodInvocationException(record.Exception.Message, record.Exception)
    {
        public override ErrorRecord ErrorRecord => record;
    }
}
