using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>Tells from the text of a -When or -Where block what it asks of a value.</summary>
internal static class ValueTests
{
    /// <summary>Whether its answer for a protected value would depend on the encrypted text, and it does not say so.</summary>
    public static bool NeedsClearValue(Ast block) =>
        !block.Extent.Text.Contains("RememberProtected", StringComparison.OrdinalIgnoreCase)
        && block.Find(ast => IsValue(block, ast) && !AsksOnlyIfThere(ast), searchNestedScriptBlocks: false) is not null;

    /// <summary>Whether an expression is only tested for being null or empty, which is a sound question about anything.</summary>
    public static bool AsksOnlyIfThere(Ast use) => use.Parent switch
    {
        CommandExpressionAst { Parent: PipelineAst { PipelineElements.Count: 1 } pipeline } => AsksOnlyIfThere(pipeline),
        ParenExpressionAst or SubExpressionAst or ReturnStatementAst or StatementBlockAst => AsksOnlyIfThere(use.Parent),
        IfStatementAst choice => use is not StatementBlockAst || AsksOnlyIfThere(choice),
        NamedBlockAst => true,
        UnaryExpressionAst { TokenKind: TokenKind.Not or TokenKind.Exclaim } => true,
        BinaryExpressionAst { Operator: TokenKind.And or TokenKind.Or } => true,
        BinaryExpressionAst { Operator: TokenKind.Ieq or TokenKind.Ceq or TokenKind.Ine or TokenKind.Cne } test =>
            IsVariable(test.Left, "null") || IsVariable(test.Right, "null"),
        InvokeMemberExpressionAst { Static: true } call => call.Member.Extent.Text.StartsWith(
            "IsNullOr", StringComparison.OrdinalIgnoreCase),

        // The library that we build against is older than the operator "? :".
        var other => other.GetType().Name == "TernaryExpressionAst" && other.Extent.StartOffset == use.Extent.StartOffset,
    };

    /// <summary>The value is in <c>$_</c>, and is also the second argument of a -When block.</summary>
    private static bool IsValue(Ast block, Ast ast) => TopicUse.IsTopicOf(block, ast)
        || (ast is IndexExpressionAst { Index: ConstantExpressionAst { Value: 1 } } element && IsVariable(element.Target, "args"))
        || (block is ScriptBlockAst { ParamBlock.Parameters: [_, { Name: var value }, ..] }
            && ast != value && IsVariable(ast, value.VariablePath.UserPath));

    private static bool IsVariable(Ast ast, string name) =>
        ast is VariableExpressionAst variable && variable.VariablePath.UserPath.Equals(name, StringComparison.OrdinalIgnoreCase);
}
