using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>
/// PowerShell has a preference that makes a program's exit code an error, but none for a script's. So a block that ends by
/// calling a script fails here if that exits with a failure. Earlier in a block, the code after it may be handling that.
/// </summary>
internal static class ExitCode
{
    private const string Variable = "global:LASTEXITCODE";

    public static T Check<T>(SessionState session, ScriptBlock block, Func<T> invoke)
    {
        // Each exit makes a new box for its code, so the same object means that nothing has exited.
        object? before = session.PSVariable.GetValue(Variable);
        T result = invoke();
        if (session.PSVariable.GetValue("?") is false
            && session.PSVariable.GetValue(Variable) is var code && code is int and not 0 && code != before
            && LastScript(session, block) is { } command)
        {
            var error = new InvalidOperationException($"{command.CommandElements[0]} ended with the exit code {code}.");
            throw new RuntimeException(
                error.Message, error, new ErrorRecord(error, "ProgramExitedWithNonZeroCode", ErrorCategory.NotSpecified, null))
            {
                // Like any other error of the block, it ends the script.
                WasThrownFromThrowStatement = true,
            };
        }

        return result;
    }

    /// <summary>Null if the block ends in another way, or sets preferences of its own.</summary>
    private static CommandAst? LastScript(SessionState session, ScriptBlock block) =>
        block.Ast is ScriptBlockAst { EndBlock.Statements: [.., PipelineAst { PipelineElements: [CommandAst command, ..] }] }
        && (command.GetCommandName() is not { } name
            || session.InvokeCommand.GetCommand(name, CommandTypes.ExternalScript) is not null)
        && !block.Ast.Extent.Text.Contains("ErrorActionPreference", StringComparison.OrdinalIgnoreCase)
            ? command
            : null;
}
