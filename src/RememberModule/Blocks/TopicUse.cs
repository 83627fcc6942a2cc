using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>Tells from a block's parse tree whether it could change <c>$_</c>. In doubt it says yes.</summary>
internal sealed class TopicUse(NamedBlockAst body)
{
    private readonly bool _replaces =
        Has(body, ast => SetsVariables(ast) || (IsTopic(ast) && IsAssigned(ast) && !IsShadowed(ast, body)));

    private readonly bool _changesWithin = Has(body, MayChangeWithin);

    /// <summary>A scalar can only be replaced. A map, a list or a live object can also be changed from within.</summary>
    public bool CanChange(object? value) =>
        _replaces || (_changesWithin && (value is byte[] || ScalarText.TypeOf(value) is null));

    /// <summary>Each place where a block reads a named property of its own <c>$_</c>.</summary>
    public static IEnumerable<(string Name, Ast Use)> Members(Ast block) =>
        from access in block.FindAll(ast => ast is MemberExpressionAst and not InvokeMemberExpressionAst, false)
            .Cast<MemberExpressionAst>()
        where access.Member is StringConstantExpressionAst && IsTopic(access.Expression) && !IsShadowed(access.Expression, block)
        select (((StringConstantExpressionAst)access.Member).Value, (Ast)access);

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
            test.Left.IsVariable("null") || test.Right.IsVariable("null"),
        InvokeMemberExpressionAst call => AsksIfEmpty(call),
        var other => other.IsTernary() && other.Parts().First() == use,
    };

    public static bool AsksIfEmpty(InvokeMemberExpressionAst call) =>
        call.Static && Is((call.Member as StringConstantExpressionAst)?.Value, "IsNullOrEmpty", "IsNullOrWhiteSpace");

    private static bool Has(Ast body, Func<Ast, bool> test) => body.Find(test, searchNestedScriptBlocks: true) is not null;

    private static bool IsTopic(Ast ast) => ast.IsVariable("_", "PSItem");

    private static bool Is(string? name, params string[] names) => names.Contains(name, StringComparer.OrdinalIgnoreCase);

    public static bool IsAssigned(Ast ast) => ast.Parent switch
    {
        AssignmentStatementAst assignment => assignment.Left == ast,
        UnaryExpressionAst unary => unary.TokenKind
            is TokenKind.PlusPlus or TokenKind.MinusMinus or TokenKind.PostfixPlusPlus or TokenKind.PostfixMinusMinus,
        ConvertExpressionAst cast => Is(cast.Type.TypeName.Name, "ref") || IsAssigned(cast),
        ArrayLiteralAst targets => IsAssigned(targets),
        _ => false,
    };

    /// <summary>In a switch's clause, a catch, a trap or an inner block, <c>$_</c> is another variable.</summary>
    private static bool IsShadowed(Ast ast, Ast body) => ast != body
        && (ast is CatchClauseAst or TrapStatementAst or ScriptBlockAst or StatementBlockAst { Parent: SwitchStatementAst }
            || IsShadowed(ast.Parent, body));

    private static bool SetsVariables(Ast ast) => ast is CommandAst command
        && (command.InvocationOperator == TokenKind.Dot || Is(command.GetCommandName(), "Set-Variable", "Clear-Variable"));

    private static bool MayChangeWithin(Ast ast) => ast switch
    {
        InvokeMemberExpressionAst call => !Is(call.Member.Extent.Text, "Where", "ForEach"),
        MemberExpressionAst or IndexExpressionAst => IsAssigned(ast),
        CommandAst command => !OnlyReads(command),
        _ => false,
    };

    private static bool OnlyReads(CommandAst command)
    {
        string? verb = command.GetCommandName()?.Replace("-Object", "", StringComparison.OrdinalIgnoreCase);
        return Is(verb, "?", "%", "Where", "ForEach", "Select", "Sort");
    }
}
