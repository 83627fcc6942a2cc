using System.Collections.ObjectModel;
using System.Management.Automation.Runspaces;
using System.Reflection;

namespace RememberModule.Blocks;

/// <summary>
/// Stands in for a block's error stream until it is disposed. The block's own code stops at any error that it has not allowed,
/// but the functions of other modules have their own preferences, and write an error and go on. This keeps the first such error,
/// and passes all others on. It does not stop such a function, which may have work to finish.
/// </summary>
internal sealed class ErrorWatch : Collection<PSObject>, IDisposable
{
    private static readonly PrivateMembers Private = new("tell whether a block has failed");
    private static readonly PropertyInfo? Engine = Private.Property(typeof(Runspace), "ExecutionContext");
    private static readonly PropertyInfo? ErrorPipe = Private.Property(Engine?.PropertyType, "ShellFunctionErrorOutputPipe");
    private static readonly ConstructorInfo? NewPipe = Private.Constructor(ErrorPipe?.PropertyType, typeof(Collection<PSObject>));
    private static readonly PropertyInfo? Merge = Private.Property(Private.Type("MshCommandRuntime"), "ErrorMergeTo");
    private static readonly PropertyInfo? HostOutput = Private.Property(Engine?.PropertyType, "ExternalErrorOutput");
    private static readonly MethodInfo? Write = Private.Method(ErrorPipe?.PropertyType, "Add");

    [ThreadStatic]
    private static bool t_isPassingOn;

    private readonly ScriptBlock _block;
    private readonly SessionState _session;
    private readonly object _engine;
    private readonly object? _outer;
    private readonly Cmdlet? _command = Tx.Caller.Target as Cmdlet;

    /// <param name="session">The session state that the block runs in.</param>
    public ErrorWatch(ScriptBlock block, SessionState session)
    {
        Private.Require();
        (_block, _session, _engine) = (block, session, Engine!.GetValue(Runspace.DefaultRunspace)!);
        _outer = ErrorPipe!.GetValue(_engine);
        ErrorPipe.SetValue(_engine, NewPipe!.Invoke([this]));
    }

    private ErrorRecord? Kept { get; set; }

    /// <summary>The error that fails the block, if any. Unless it is taken, it is passed on at the end.</summary>
    public ErrorRecord? TakeFailure()
    {
        var failure = Kept;
        Kept = null;
        return failure;
    }

    public void Dispose()
    {
        ErrorPipe!.SetValue(_engine, _outer);
        if (TakeFailure() is { } untaken)
        {
            PassOn(PSObject.AsPSObject(untaken));
        }
    }

    protected override void InsertItem(int index, PSObject item)
    {
        if (Kept is null && !t_isPassingOn && item.BaseObject is ErrorRecord error && !IsAllowed(error))
        {
            Kept = error;
        }
        else
        {
            PassOn(item);
        }
    }

    /// <summary>Whether a call allows errors. A simple function gets -ErrorAction as two plain arguments.</summary>
    private static bool HasErrorAction(InvocationInfo? call) => call is not null
        && (call.BoundParameters.TryGetValue("ErrorAction", out object? action)
            ? !IsStop(action)
            : call.UnboundArguments.Exists(word => $"{word}".TrimEnd(':').ToUpperInvariant() is "-ERRORACTION" or "-EA")
                && !call.UnboundArguments.Exists(IsStop));

    private static bool IsStop(object? action) => StopByDefault.Is(action, ActionPreference.Stop);

    private bool IsAllowed(ErrorRecord error)
    {
        if (error.FullyQualifiedErrorId is "NativeCommandError" or "NativeCommandErrorMessage"
            || _session.Module == MethodCall.SessionState.Module || !IsStop(_session.PSVariable.GetValue(WatchedBlock.ForErrors)))
        {
            return true;
        }

        // The calls from the block as far as the first into another module. What that does inside is not the script's choice.
        InvocationInfo?[] calls = [.. CallStack.Inside(_block)];
        return calls.Take(1 + calls.TakeWhile(call => call?.MyCommand?.Module == _session.Module).Count()).Any(HasErrorAction);
    }

    /// <summary>Writes an error where it would have gone without this watch.</summary>
    private void PassOn(PSObject item)
    {
        bool wasPassingOn = t_isPassingOn;
        t_isPassingOn = true;
        try
        {
            if (_command is not null && Merge!.GetValue(_command.CommandRuntime)?.ToString() == "Output")
            {
                // With 2>&1 on the command itself, nothing reads its error pipe.
                _command.WriteObject(item);
            }
            else if (_outer is not null)
            {
                Write!.Invoke(_outer, BindingFlags.DoNotWrapExceptions, null, [item], null);
            }
            else
            {
                object? host = HostOutput!.GetValue(_engine);
                host?.GetType().GetMethod("Write", [typeof(object)])?.Invoke(host, [item]);
            }
        }
        finally
        {
            t_isPassingOn = wasPassingOn;
        }
    }
}
