using System.Collections.ObjectModel;
using System.Management.Automation.Internal;

namespace RememberModule.Blocks;

/// <summary>
/// Runs the blocks that decide what is stored, and holds the one rule for their failure. A block fails if it throws, if a program
/// in it fails, if an error that it has not allowed reaches its error stream, or if it ends with a script that fails.
/// </summary>
internal static class Strict
{
    public const string ForErrors = "ErrorActionPreference";
    public const string ForPrograms = "PSNativeCommandUseErrorActionPreference";

    /// <param name="block">The block.</param>
    /// <param name="variables">Those to define in its scope.</param>
    /// <param name="args">Its arguments.</param>
    /// <param name="output">Keeps the output even if the block fails.</param>
    /// <param name="wrapped">For a block that was built around the user's: that, and where it leaves its <c>$?</c>.</param>
    public static Collection<PSObject> Invoke(
        ScriptBlock block, List<PSVariable>? variables = null, object?[]? args = null, PartialOutput? output = null,
        (ScriptBlock Source, object?[] Outbox)? wrapped = null)
    {
        (variables ??= []).Add(new PSVariable(ForErrors, ActionPreference.Stop));
        variables.Add(new PSVariable(ForPrograms, true));
        var session = MethodCall.SessionState;
        var exit = new ScriptExit(session);
        try
        {
            using var errors = new ErrorWatch(block, session);
            var result = output?.Invoke(block, variables, args ?? []) ?? block.InvokeWithContext(null, variables, args);
            return (errors.TakeFailure()
                ?? exit.Failure((wrapped?.Source ?? block).Ast, wrapped?.Outbox[1])) is not { } failure
                ? result
                : throw ErrorRecords.EndingScript(failure);
        }
        catch (LoopFlowException flow)
        {
            // Unlike an error or an exit, this would go unnoticed.
            Caller.Warn($"The block ended with '{(flow is BreakException ? "break" : "continue")}', so nothing was stored. "
                + "To end it early and keep its changes, use 'return'.");
            throw;
        }
    }

    /// <summary>Whether a block ended by its own fault, and not by Ctrl+C, a pipeline that stopped, or 'exit'.</summary>
    public static bool IsFailure(Exception error) => error is not (PipelineStoppedException or FlowControlException);

    /// <summary>Runs a block with a value in <c>$_</c>, which is also its argument.</summary>
    public static Collection<PSObject> InvokeOn(ScriptBlock block, object? value) => Invoke(block, [new("_", value)], [value]);

    /// <summary>The test of -When: the value is in <c>$_</c>, and the key and the value are the arguments.</summary>
    public static Func<object?, Fact, bool> Condition(ScriptBlock block) => (key, fact) =>
    {
        object? value = ScriptValue.From(fact);
        return LanguagePrimitives.IsTrue(Invoke(block, [new("_", value)], [key, value]));
    };

    /// <summary>A block's output as a variable would hold it.</summary>
    public static object? AsResult(Collection<PSObject> output) => output.Count switch
    {
        0 => AutomationNull.Value,
        1 => output[0],
        _ => output.ToArray<object?>(),
    };
}
