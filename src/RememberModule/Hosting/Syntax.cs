using System.Management.Automation.Language;

namespace RememberModule.Hosting;

/// <summary>Questions about a parse tree.</summary>
internal static class Syntax
{
    /// <summary>The statements or expressions that a block, statement or expression can end with.</summary>
    public static IEnumerable<Ast> Ends(this Ast? ast) => ast switch
    {
        null or ThrowStatementAst or ReturnStatementAst => [],
        FunctionDefinitionAst { Parent: not (NamedBlockAst or StatementBlockAst) } function => function.Body.Ends(),
        ScriptBlockAst block => block.All<ReturnStatementAst>()
            .Select(exit => (Ast?)exit.Pipeline)
            .Append((block.EndBlock ?? block.ProcessBlock)?.Statements.LastOrDefault())
            .SelectMany(Ends),
        StatementBlockAst block => block.Statements.LastOrDefault().Ends(),
        IfStatementAst or SwitchStatementAst or LoopStatementAst or TryStatementAst or CatchClauseAst or SubExpressionAst =>
            ast.Parts().Where(part => part is StatementBlockAst or CatchClauseAst).SelectMany(Ends),
        ParenExpressionAst group => group.Pipeline.Ends(),
        PipelineAst pipeline when pipeline.GetPureExpression() is { } expression => expression.Ends(),
        CommandExpressionAst statement => statement.Expression.Ends(),
        _ when ast.IsTernary() => ast.Parts().Skip(1).SelectMany(Ends),
        _ when ast.GetType().Name == "PipelineChainAst" => ast.Parts().SelectMany(Ends),
        _ => [ast],
    };

    /// <summary>The library that we build against is older than the operators <c>? :</c> and <c>||</c>.</summary>
    public static bool IsTernary(this Ast ast) => ast.GetType().Name == "TernaryExpressionAst";

    public static bool IsOrChain(this Ast ast) => ast.GetType().GetProperty("Operator")?.GetValue(ast) is TokenKind.OrOr;

    /// <summary>The nodes of one kind, other than those in inner script blocks.</summary>
    public static IEnumerable<T> All<T>(this Ast ast)
        where T : Ast => ast.FindAll(node => node is T, searchNestedScriptBlocks: false).Cast<T>();

    public static IEnumerable<Ast> Parts(this Ast ast) => ast.All<Ast>().Where(node => node.Parent == ast);

    /// <summary>A node and all that it lies in, from the inside out.</summary>
    public static IEnumerable<Ast> Outwards(this Ast ast)
    {
        for (var node = ast; node is not null; node = node.Parent)
        {
            yield return node;
        }
    }

    /// <summary>The name of a variable, without a scope such as <c>script:</c>.</summary>
    public static string Name(this VariableExpressionAst variable) => variable.VariablePath.UserPath.Split(':')[^1];

    public static bool IsVariable(this Ast ast, params string[] names) =>
        ast is VariableExpressionAst variable && names.Contains(variable.Name(), StringComparer.OrdinalIgnoreCase);

    /// <summary>What a command was given for a parameter, whose name may be cut short.</summary>
    public static Ast? Argument(this CommandAst command, string parameter) =>
        command.CommandElements
            .Select((element, place) => element is CommandParameterAst given
                && parameter.StartsWith(given.ParameterName, StringComparison.OrdinalIgnoreCase)
                ? given.Argument ?? command.CommandElements.ElementAtOrDefault(place + 1)
                : null)
            .FirstOrDefault(argument => argument is not null);
}
