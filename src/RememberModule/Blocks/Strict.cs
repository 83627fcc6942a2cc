using System.Collections.ObjectModel;
using System.Management.Automation.Internal;

namespace RememberModule.Blocks;

/// <summary>
/// Runs the blocks that decide what is stored, and holds the one rule for their failure. A block fails if it throws, if a program
/// in it fails, if an error that it has not allowed reaches its error stream, or if its last command is a script that fails.
/// </summary>
/// <remarks>Watching costs about as much as a short block, so one instance can run its block many times.</remarks>
internal sealed class Strict : IDisposable
{
    public const string ForErrors = "ErrorActionPreference";
    private const string ForPrograms = "PSNativeCommandUseErrorActionPreference";

    private readonly ScriptBlock _block;
    private readonly ErrorWatch _errors;
    private readonly ScriptExit _exit;

    public Strict(ScriptBlock block)
    {
        var session = (Tx.Caller.Target as PSCmdlet)?.SessionState ?? MethodCall.SessionState;
        (_block, _exit, _errors) = (block, new ScriptExit(block, session), new ErrorWatch(block, session));
    }

    /// <summary>Runs a block once.</summary>
    /// <param name="topic">Nothing, or the one value for <c>$_</c>, which is also the block's argument.</param>
    /// <param name="output">Keeps the output even if the block fails.</param>
    public static Collection<PSObject> Invoke(ScriptBlock block, object?[]? topic = null, PartialOutput? output = null)
    {
        using var strict = new Strict(block);
        return strict.Run(topic is [var value] ? [new("_", value)] : [], topic ?? [], output);
    }

    /// <summary>The test of -When: the value is in <c>$_</c>, and the key and the value are the arguments.</summary>
    public bool Test(object? key, Fact fact)
    {
        object? value = ScriptValue.From(fact);
        return LanguagePrimitives.IsTrue(Run([new("_", value)], [key, value]));
    }

    /// <param name="variables">Those to define in the block's scope.</param>
    public Collection<PSObject> Run(List<PSVariable> variables, object?[] args, PartialOutput? output = null)
    {
        variables.AddRange([new(ForErrors, ActionPreference.Stop), new(ForPrograms, true)]);
        _errors.PassOnKept();
        _exit.Begin(variables);
        try
        {
            var result = output?.Invoke(_block, variables, args) ?? _block.InvokeWithContext(null, variables, args);
            return (_errors.TakeFailure() ?? _exit.Failure) is { } failure ? throw ErrorRecords.EndingScript(failure) : result;
        }
        catch (LoopFlowException flow)
        {
            // Unlike an error or an exit, this would go unnoticed.
            Caller.Warn($"The block ended with '{(flow is BreakException ? "break" : "continue")}', so nothing was stored. "
                + "To end it early and keep its changes, use 'return'.");
            throw;
        }
    }

    public void Dispose()
    {
        using (_errors)
        {
            _exit.Dispose();
        }
    }

    /// <summary>Whether a block ended by its own fault, and not by Ctrl+C, a pipeline that stopped, or 'exit'.</summary>
    public static bool IsFailure(Exception error) => error is not (PipelineStoppedException or FlowControlException);

    /// <summary>Whether a call allows errors. A simple function gets -ErrorAction as two plain arguments.</summary>
    public static bool HasErrorAction(InvocationInfo? call) => call is not null
        && (call.BoundParameters.TryGetValue("ErrorAction", out object? action)
            ? !IsStop(action)
            : call.UnboundArguments.Exists(word => $"{word}".TrimEnd(':').ToUpperInvariant() is "-ERRORACTION" or "-EA")
                && !call.UnboundArguments.Exists(IsStop));

    /// <summary>Whether a variable is one of the two preferences, and lets failures pass.</summary>
    public static bool AllowsFailure(PSVariable variable) => variable.Name.Equals(ForErrors, StringComparison.OrdinalIgnoreCase)
        ? !IsStop(variable.Value)
        : variable.Name.Equals(ForPrograms, StringComparison.OrdinalIgnoreCase) && !LanguagePrimitives.IsTrue(variable.Value);

    private static bool IsStop(object? action) =>
        nameof(ActionPreference.Stop).Equals($"{action}", StringComparison.OrdinalIgnoreCase);

    /// <summary>A block's output as a variable would hold it.</summary>
    public static object? AsResult(Collection<PSObject> output) => output.Count switch
    {
        0 => AutomationNull.Value,
        1 => output[0],
        _ => output.ToArray<object?>(),
    };
}
