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

    /// <summary>Null if the block may have ended in another way, or has said that it goes on after a failure.</summary>
    private static CommandAst? LastScript(SessionState session, ScriptBlock block)
    {
        var last = (block.Ast as ScriptBlockAst)?.EndBlock?.Statements.LastOrDefault();
        var commands = PipelineOf(last)?.PipelineElements.OfType<CommandAst>().ToList() ?? [];
        bool mayReturnEarly = block.Ast.Find(ast => ast is ReturnStatementAst && ast != last, false) is not null;
        return mayReturnEarly || commands.Exists(AllowsErrors) || Mentions(block.Ast, "PSNativeCommandUseErrorActionPreference")
            ? null
            : commands.FindLast(command => IsScript(session, command, block));
    }

    private static PipelineAst? PipelineOf(StatementAst? statement) => statement switch
    {
        AssignmentStatementAst assignment => PipelineOf(assignment.Right),
        ReturnStatementAst exit => PipelineOf(exit.Pipeline),
        _ => statement as PipelineAst,
    };

    /// <summary>A command in a variable may also be a program, whose failure a preference of the block's own lets pass.</summary>
    private static bool IsScript(SessionState session, CommandAst command, ScriptBlock block) =>
        Mentions(command.CommandElements[0], ".ps1") || (command.GetCommandName() is { } name
            ? session.InvokeCommand.GetCommand(name, CommandTypes.ExternalScript) is not null
            : !Mentions(block.Ast, "ErrorActionPreference"));

    private static bool AllowsErrors(CommandAst command) =>
        (Mentions(command, " -ErrorA") || Mentions(command, " -ea")) && !Mentions(command, "Stop");

    private static bool Mentions(Ast ast, string text) => ast.Extent.Text.Contains(text, StringComparison.OrdinalIgnoreCase);
}
