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

    private static bool Has(Ast body, Func<Ast, bool> test) => body.Find(test, searchNestedScriptBlocks: true) is not null;

    public static bool IsTopic(Ast ast) => ast.IsVariable("_", "PSItem");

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
    public static bool IsShadowed(Ast ast, Ast body) => ast != body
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
