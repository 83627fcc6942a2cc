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
    private static readonly PrivateMembers Private = new("an error that another module's function writes does not fail a block");
    private static readonly PropertyInfo? Engine = Private.Property(typeof(Runspace), "ExecutionContext");
    private static readonly PropertyInfo? ErrorPipe = Private.Property(Engine?.PropertyType, "ShellFunctionErrorOutputPipe");
    private static readonly ConstructorInfo? NewPipe = Private.Constructor(ErrorPipe?.PropertyType, typeof(Collection<PSObject>));

    [ThreadStatic]
    private static bool t_isPassingOn;

    private readonly ScriptBlock _block;
    private readonly SessionState _caller;
    private readonly object? _engine;
    private readonly object? _outer;
    private readonly Cmdlet? _command = Tx.Caller.Target as Cmdlet;

    public ErrorWatch(ScriptBlock block, SessionState caller)
    {
        (_block, _caller) = (block, caller);
        if (Private.AreThere)
        {
            _engine = Engine!.GetValue(Runspace.DefaultRunspace);
            _outer = ErrorPipe!.GetValue(_engine);
            ErrorPipe.SetValue(_engine, NewPipe!.Invoke([this]));
        }
    }

    private ErrorRecord? Kept { get; set; }

    /// <summary>The variables that a block sees now. Its module may not be that of the command that runs it.</summary>
    public static SessionState SessionOf(ScriptBlock block, SessionState caller) =>
        Private.Property(typeof(ScriptBlock), "SessionStateInternal")?.GetValue(block) is { } state
            && Private.Property(state.GetType(), "PublicSessionState")?.GetValue(state) is SessionState own
            ? own
            : caller;

    /// <summary>The error that fails the block, if any. Unless it is taken, it is passed on at the end.</summary>
    public ErrorRecord? TakeFailure()
    {
        var failure = Kept;
        Kept = null;
        return failure;
    }

    public void PassOnKept()
    {
        if (TakeFailure() is { } untaken)
        {
            PassOn(PSObject.AsPSObject(untaken));
        }
    }

    public void Dispose()
    {
        if (_engine is not null)
        {
            ErrorPipe!.SetValue(_engine, _outer);
            PassOnKept();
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

    private bool IsAllowed(ErrorRecord error)
    {
        var own = SessionOf(_block, _caller);
        if (error.FullyQualifiedErrorId is "NativeCommandError" or "NativeCommandErrorMessage"
            || own.Module == MethodCall.SessionState.Module || Strict.AllowsFailure(own.PSVariable.Get(Strict.ForErrors)))
        {
            return true;
        }

        // The calls from the block as far as the first into another module. What that does inside is not the script's choice.
        InvocationInfo?[] calls = [.. CallStack.Inside(_block)];
        return calls.Take(1 + calls.TakeWhile(call => call?.MyCommand?.Module == own.Module).Count())
            .Any(Strict.HasErrorAction);
    }

    private void PassOn(PSObject item)
    {
        bool wasPassingOn = t_isPassingOn;
        t_isPassingOn = true;
        try
        {
            if (_command?.CommandRuntime is { } runtime
                && Private.Property(runtime.GetType(), "ErrorMergeTo")?.GetValue(runtime)?.ToString() == "Output")
            {
                // With 2>&1 on the command itself, nothing reads its error pipe.
                _command.WriteObject(item);
            }
            else if (_outer is not null)
            {
                Private.Method(ErrorPipe!.PropertyType, "Add")
                    ?.Invoke(_outer, BindingFlags.DoNotWrapExceptions, null, [item], null);
            }
            else
            {
                object? host = Private.Property(Engine!.PropertyType, "ExternalErrorOutput")?.GetValue(_engine);
                host?.GetType().GetMethod("Write", [typeof(object)])?.Invoke(host, [item]);
            }
        }
        finally
        {
            t_isPassingOn = wasPassingOn;
        }
    }
}
