using System.Management.Automation.Language;
using System.Management.Automation.Runspaces;
using System.Reflection;

namespace RememberModule.Blocks;

/// <summary>
/// Tells whether the last command that a block ran was a script that exited with a failure. PowerShell has a preference that
/// makes a program's exit code an error, but none for a script's. Until it is disposed, this is an attribute of
/// <c>$LASTEXITCODE</c>, and so hears of each exit as it happens, however the script was called.
/// </summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class ScriptExit : ValidateArgumentsAttribute, IDisposable
{
    public const string ErrorId = "ProgramExitedWithNonZeroCode";

    private const string Name = "global:LASTEXITCODE";

    private readonly ScriptBlock _block;
    private readonly SessionState _session;
    private readonly PSVariable _variable;
    private readonly bool _hasMadeVariable;
    private List<PSVariable> _given = [];
    private Exit? _exit;

    public ScriptExit(ScriptBlock block, SessionState session)
    {
        (_block, _session) = (block, session);
        if (_hasMadeVariable = session.PSVariable.Get(Name) is null)
        {
            session.PSVariable.Set(Name, null);
        }

        _variable = session.PSVariable.Get(Name);
        _variable.Attributes.Add(this);
    }

    /// <summary>An error that was thrown and caught since the exit counts as a later command.</summary>
    public ErrorRecord? Failure => _exit is { } exit && exit.LatestError == LatestError
        ? new(new InvalidOperationException(exit.Message), ErrorId, default, null)
        : null;

    private object? LatestError =>
        _session.PSVariable.GetValue("global:Error") is System.Collections.IList and [var latest, ..] ? latest : null;

    /// <param name="given">The variables that this run of the block is given, with its preferences.</param>
    public void Begin(List<PSVariable> given)
    {
        _given = given;
        Forget();
    }

    public void Dispose()
    {
        Forget();
        _variable.Attributes.Remove(this);
        if (_hasMadeVariable && _variable.Value is null)
        {
            _session.PSVariable.Remove(Name);
        }
    }

    /// <summary>Where blocks are nested, only the innermost one takes note.</summary>
    protected override void Validate(object arguments, EngineIntrinsics engineIntrinsics)
    {
        if (_variable.Attributes is not [.., var innermost] || innermost != this || EventActions.IsRunning)
        {
            return;
        }

        Forget();
        if (arguments is int and not 0 && Running.Command is { MyCommand: ExternalScriptInfo } script && !IsAllowed(script))
        {
            _exit = new Exit($"{script.MyCommand.Name} ended with the exit code {arguments}.", Positions(), LatestError);
            _session.InvokeCommand.PostCommandLookupAction += OnCommand;
        }
    }

    private static IScriptExtent[] Positions() => [.. CallStack.Frames.Select(frame => frame.Position).Reverse()];

    private static bool ReadsOutcome(Ast? code) => code?.Find(
        ast => (ast.IsVariable("LASTEXITCODE", "?") && !TopicUse.IsAssigned(ast)) || ast.IsOrChain(),
        searchNestedScriptBlocks: true) is not null;

    /// <summary>The present scope is still the script's own, so its preferences say nothing about the block's.</summary>
    private bool IsAllowed(InvocationInfo script) => _given.Concat(CallStack.LocalsOf(_block)).Any(Strict.AllowsFailure)
        || CallStack.Inside(_block).Append(script).Any(Strict.HasErrorAction)
        || CallStack.Inside(_block).Select(CallStack.CodeOf).Append(_block.Ast).Any(ReadsOutcome);

    /// <summary>What the later commands of the script's own pipeline do is still a part of that statement.</summary>
    private void OnCommand(object? sender, CommandLookupEventArgs lookup)
    {
        if (!EventActions.IsRunning && _exit is { CalledAt: var calledAt }
            && !Positions().SkipLast(1).Take(calledAt.Length).SequenceEqual(calledAt))
        {
            Forget();
        }
    }

    private void Forget()
    {
        if (_exit is not null)
        {
            _exit = null;
            _session.InvokeCommand.PostCommandLookupAction -= OnCommand;
        }
    }

    private sealed record Exit(string Message, IScriptExtent[] CalledAt, object? LatestError);

    /// <summary>The call stack has lost the script by the time that its code is set.</summary>
    private static class Running
    {
        private static readonly PrivateMembers Private = new("a script's exit code does not fail a block");
        private static readonly PropertyInfo? Engine = Private.Property(typeof(Runspace), "ExecutionContext");
        private static readonly PropertyInfo? Processor = Private.Property(Engine?.PropertyType, "CurrentCommandProcessor");
        private static readonly PropertyInfo? Instance = Private.Property(Processor?.PropertyType, "Command");
        private static readonly PropertyInfo? Call = Private.Property(Instance?.PropertyType, "MyInvocation");

        public static InvocationInfo? Command =>
            Private.AreThere && Processor!.GetValue(Engine!.GetValue(Runspace.DefaultRunspace)) is { } processor
                ? Call!.GetValue(Instance!.GetValue(processor)) as InvocationInfo
                : null;
    }
}
