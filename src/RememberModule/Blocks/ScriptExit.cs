using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>
/// PowerShell has a preference that makes a program's exit code an error, but none for a script's. So this looks at what a
/// block has left in <c>$?</c> and <c>$LASTEXITCODE</c>. Earlier in a block, the code after a script may be handling its failure.
/// </summary>
internal readonly struct ScriptExit(SessionState session)
{
    public const string ErrorId = "ProgramExitedWithNonZeroCode";

    private const string Variable = "global:LASTEXITCODE";

    // Each exit makes a new box for its code, so the same object means that nothing has exited.
    private readonly object? _before = session.PSVariable.GetValue(Variable);

    /// <summary>The error, if the block that has just ended did so with a script that failed.</summary>
    public ErrorRecord? Failure(Ast block, object? succeeded) =>
        session.PSVariable.GetValue(Variable) is var code && code != _before && code is int and not 0
            && (succeeded ?? session.PSVariable.GetValue("?")) is false && LastScript(block) is { } script
            ? new(new InvalidOperationException($"{script} ended with the exit code {code}."), ErrorId, default, null)
            : null;

    private static IEnumerable<CommandAst> CommandsIn(Ast end) => end switch
    {
        AssignmentStatementAst assignment => assignment.Right.Ends().SelectMany(CommandsIn),
        PipelineAst pipeline when !pipeline.PipelineElements.OfType<CommandAst>().Any(AllowsErrors) =>
            pipeline.PipelineElements.OfType<CommandAst>(),
        _ => [],
    };

    private static bool AllowsErrors(CommandAst command) => command.Argument("ErrorAction", shortest: 6, "ea") is { } action
        && !IsStop(action);

    /// <summary>Whether a statement that the block always runs turns one of its preferences off.</summary>
    private static bool AllowsExits(AssignmentStatementAst statement) => statement.Parent is NamedBlockAst
        && ((statement.Left.IsVariable(Strict.ForPrograms) && !statement.Right.Ends().All(value => value.IsVariable("true")))
            || (statement.Left.IsVariable(Strict.ForErrors) && !IsStop(statement.Right)));

    private static bool IsStop(Ast value) =>
        value.All<StringConstantExpressionAst>().Any(word => word.Value.Equals("Stop", StringComparison.OrdinalIgnoreCase));

    /// <summary>Null if the block cannot have ended with a script, or looks at the outcome itself.</summary>
    private CommandElementAst? LastScript(Ast block) => block.All<AssignmentStatementAst>().Any(AllowsExits)
        || block.All<VariableExpressionAst>().Any(read => read.IsVariable("LASTEXITCODE", "?") && !TopicUse.IsAssigned(read))
        ? null
        : block.Ends().SelectMany(CommandsIn).LastOrDefault(MayBeScript)?.CommandElements[0];

    /// <summary>A command in a variable may also be a program, whose failure the block has caught.</summary>
    private bool MayBeScript(CommandAst command) => command.GetCommandName() is { } name
        ? name.EndsWith(".ps1", StringComparison.OrdinalIgnoreCase)
            || session.InvokeCommand.GetCommand(name, CommandTypes.All) is ExternalScriptInfo
        : !(command.Outwards().Any(outer => outer is TryStatementAst) && LatestError?.Exception is RuntimeException
            && LatestError.FullyQualifiedErrorId == ErrorId);

    private ErrorRecord? LatestError =>
        session.PSVariable.GetValue("global:Error") is System.Collections.IList and [var latest, ..]
            ? latest as ErrorRecord ?? (latest as IContainsErrorRecord)?.ErrorRecord
            : null;
}
