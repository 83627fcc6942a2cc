using System.Management.Automation.Runspaces;
using System.Reflection;

namespace RememberModule.Blocks;

/// <summary>Where a script block was written, which decides the variables that it sees.</summary>
internal static class BlockScope
{
    private static readonly PrivateMembers Private = new("tell where a block was written");
    private static readonly PropertyInfo? State = Private.Property(typeof(ScriptBlock), "SessionStateInternal");
    private static readonly PropertyInfo? Session = Private.Property(State?.PropertyType, "PublicSessionState");
    private static readonly PropertyInfo? Engine = Private.Property(State?.PropertyType, "ExecutionContext");
    private static readonly PropertyInfo? Owner = Private.Property(Engine?.PropertyType, "CurrentRunspace");
    private static readonly PropertyInfo? Language = Private.Property(typeof(ScriptBlock), "LanguageMode");
    private static readonly MethodInfo? Clone = Private.Method(typeof(ScriptBlock), "Clone");

    /// <summary>Gives back a block that can run here. One from another runspace would wait for that to be idle.</summary>
    public static ScriptBlock Runnable(ScriptBlock block)
    {
        Private.Require();
        EventActions.Require();
        return State!.GetValue(block) is { } state && Owner!.GetValue(Engine!.GetValue(state)) != Runspace.DefaultRunspace
            ? throw BlockErrors.FromOtherRunspace()
            : block;
    }

    /// <summary>The variables that a block sees now. Its module may not be that of the command that runs it.</summary>
    public static SessionState Of(ScriptBlock block) => State!.GetValue(Runnable(block)) is { } state
        ? (SessionState)Session!.GetValue(state)!
        : (Tx.Caller.Target as PSCmdlet)?.SessionState ?? MethodCall.SessionState;

    /// <summary>A copy of a block, as if it had been written where another was.</summary>
    public static ScriptBlock InPlaceOf(this ScriptBlock block, ScriptBlock other)
    {
        object? state = State!.GetValue(Runnable(other));
        var copy = (ScriptBlock)Clone!.Invoke(block, null)!;
        State.SetValue(copy, state);
        Language!.SetValue(copy, Language.GetValue(other));
        return copy;
    }
}
