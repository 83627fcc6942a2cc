namespace RememberModule.Blocks;

/// <summary>
/// Makes a failing exit code fail a block, where PowerShell's own preference does not: for a script, and inside another module.
/// Until it is disposed, this is an attribute of <c>$LASTEXITCODE</c>, and so hears of each exit as it happens.
/// </summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class ExitCodeWatch : ValidateArgumentsAttribute, IDisposable
{
    public const string Preference = "PSNativeCommandUseErrorActionPreference";

    private const string ErrorId = "ProgramExitedWithNonZeroCode";
    private const string Name = "global:LASTEXITCODE";
    private const string Advice = $"To allow an exit code, catch the error, or set ${Preference} = $false in the block.";

    private readonly ScriptBlock _block;
    private readonly SessionState _session;
    private readonly PSVariable _variable;
    private readonly bool _hasMadeVariable;
    private int? _unhandled;

    /// <param name="session">The session state that the block runs in.</param>
    public ExitCodeWatch(ScriptBlock block, SessionState session)
    {
        (_block, _session) = (block, session);
        if (_hasMadeVariable = session.PSVariable.Get(Name) is null)
        {
            session.PSVariable.Set(Name, null);
        }

        _variable = session.PSVariable.Get(Name);
        _variable.Attributes.Add(this);
    }

    /// <summary>Set while other code than the block's runs.</summary>
    public bool IsPaused { get; set; }

    public static bool IsExitCode(Exception error) => error is RuntimeException { ErrorRecord.FullyQualifiedErrorId: ErrorId };

    /// <summary>PowerShell's own error for a program does not say how to allow its exit code.</summary>
    public static void AddAdvice(ErrorRecord error) => error.ErrorDetails ??=
        error.ToString().EndsWith(Advice, StringComparison.Ordinal) ? null : new ErrorDetails($"{error} {Advice}");

    /// <summary>The error for a code that raised none when it was set, and is still the last.</summary>
    public ErrorRecord? TakeFailure()
    {
        (int? code, _unhandled) = (_unhandled, null);
        return code?.Equals(_variable.Value) == true ? Failure($"A command in the block left $LASTEXITCODE at {code}.") : null;
    }

    public void Dispose()
    {
        _variable.Attributes.Remove(this);
        if (_hasMadeVariable && _variable.Value is null)
        {
            _session.PSVariable.Remove(Name);
        }
    }

    /// <summary>Where blocks are nested, only the innermost one takes note.</summary>
    protected override void Validate(object arguments, EngineIntrinsics engineIntrinsics)
    {
        if (IsPaused || _variable.Attributes is not [.., var innermost] || innermost != this || EventActions.IsRunning)
        {
            return;
        }

        _unhandled = null;
        if (arguments is not (int code and not 0))
        {
            return;
        }

        bool isOwnCode = engineIntrinsics.SessionState.Module == _session.Module;
        var script = isOwnCode ? ExitingScript() : null;

        // A script may have set the preference for itself, but it is its caller's that counts.
        bool hasOwn = script is { InvocationName: not "." } && Variable($"local:{Preference}") is not null;
        if (!LanguagePrimitives.IsTrue(hasOwn ? CallStack.SetInside(_block, Preference) ?? true : Variable(Preference)))
        {
            return;
        }

        if (script is not null)
        {
            // A value that fails validation is not stored, but a catch block will want to read it.
            IsPaused = true;
            _variable.Value = code;
            IsPaused = false;
            throw ErrorRecords.EndingScript(Failure($"{script.MyCommand.Name} ended with the exit code {code}."));
        }

        // For a program in the block's own code, PowerShell is about to throw.
        _unhandled = isOwnCode && StopByDefault.Is(Variable(WatchedBlock.ForErrors), ActionPreference.Stop) ? null : code;
    }

    private static ErrorRecord Failure(string cause) =>
        new(new InvalidOperationException($"{cause} {Advice}"), ErrorId, default, null);

    /// <summary>When a script's code is set, its scope is still the current one, but the call stack has lost it.</summary>
    private InvocationInfo? ExitingScript() =>
        Variable("MyInvocation") is InvocationInfo { MyCommand: ExternalScriptInfo } call
        && !CallStack.Frames.Any(frame => frame.InvocationInfo == call) ? call : null;

    private object? Variable(string name) => _session.PSVariable.GetValue(name);
}
