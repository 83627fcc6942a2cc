using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>
/// When the block of -To turns a list into one output that is itself a list, that is either the only row that is left,
/// or the whole new list, sent as <c>, $list</c>. The pipeline makes them look the same.
/// </summary>
internal static class LoneOutput
{
    /// <summary>Whether the output, whose fact is given too, is the only element of the new list.</summary>
    public static bool IsElement(PSObject? output, Fact fact, object?[] old, ScriptBlock block) => fact switch
    {
        Scalar { Value: null } => false,
        FactList list => EndsInPlus(block) || IsOneOf(Ques.Unwrap(output), old) || IsLikeRows(list, old),
        _ => true,
    };

    private static bool IsOneOf(object? output, object?[] old) => Array.Exists(old, row => ReferenceEquals(row, output));

    private static bool IsLikeRows(FactList list, object?[] old) =>
        old.Length > 0 && Array.TrueForAll(old, row => row is object?[]) && list.Elements.Any(cell => cell is not FactList);

    /// <summary>As in <c>$_ + , $row</c>, whose result is always sent element by element.</summary>
    private static bool EndsInPlus(ScriptBlock block) =>
        block.Ast is ScriptBlockAst { EndBlock.Statements: [.., PipelineAst last] }
        && last.GetPureExpression() is BinaryExpressionAst { Operator: TokenKind.Plus };
}
