using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>Tells from a block's text whether it could change <c>$_</c>. In doubt it says yes, so a warning is never false.</summary>
internal sealed class TopicUse
{
    private readonly bool _assigns;
    private readonly bool _reachesInside;

    public TopicUse(NamedBlockAst body)
    {
        var uses = body.FindAll(ast => ast is VariableExpressionAst { VariablePath.UserPath: var name } && IsTopic(name), searchNestedScriptBlocks: true).ToList();
        _assigns = uses.Exists(IsAssigned) || body.Find(MaySetVariables, searchNestedScriptBlocks: true) is not null;
        _reachesInside = uses.Exists(use => !IsOnlyRead(use, body)) || ((ScriptBlockAst)body.Parent).ParamBlock is not null
            || body.Find(ast => ast is VariableExpressionAst { VariablePath.UserPath: "args" } or CommandAst, searchNestedScriptBlocks: true) is not null && uses.Count == 0;
    }

    /// <summary>A scalar can only be replaced. A map, a list or a live object can also be changed from within.</summary>
    public bool CanChange(object? value) => _assigns || (_reachesInside && (value is byte[] || ScalarText.TypeOf(value) is null));

    private static bool IsTopic(string name) => name == "_" || name.Equals("PSItem", StringComparison.OrdinalIgnoreCase);

    private static bool MaySetVariables(Ast ast) => ast is CommandAst command
        && (command.InvocationOperator == TokenKind.Dot || command.GetCommandName()?.EndsWith("-Variable", StringComparison.OrdinalIgnoreCase) == true);

    private static bool IsAssigned(Ast use) => use.Parent switch
    {
        AssignmentStatementAst assignment => assignment.Left == use,
        UnaryExpressionAst unary => unary.TokenKind is TokenKind.PlusPlus or TokenKind.MinusMinus or TokenKind.PostfixPlusPlus or TokenKind.PostfixMinusMinus,
        ConvertExpressionAst cast => cast.Type.TypeName.Name.Equals("ref", StringComparison.OrdinalIgnoreCase) || IsAssigned(cast),
        ArrayLiteralAst targets => IsAssigned(targets),
        _ => false,
    };

    /// <summary>Whether the value, or a part of it, only goes into an operator or a string, or is the block's output.</summary>
    private static bool IsOnlyRead(Ast use, NamedBlockAst body) => use.Parent switch
    {
        InvokeMemberExpressionAst => false,
        MemberExpressionAst or IndexExpressionAst or BinaryExpressionAst or CommandExpressionAst or ParenExpressionAst => IsOnlyRead(use.Parent, body),
        PipelineAst pipeline => pipeline.PipelineElements.Count == 1 && IsOnlyRead(pipeline, body),
        var parent => parent == body || parent is ExpandableStringExpressionAst or ReturnStatementAst,
    };
}
