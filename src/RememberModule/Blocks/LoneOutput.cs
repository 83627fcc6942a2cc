using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>
/// When the block of -To turns a list into one output that is itself a list, that is either the only row that is left,
/// or the whole new list, sent as <c>, $list</c>. The pipeline makes them look the same.
/// </summary>
internal static class LoneOutput
{
    /// <summary>Whether the output, whose fact is given too, is the only element of the new list.</summary>
    public static bool IsElement(PSObject? output, Fact fact, object?[] old, ScriptBlock block, Que que)
    {
        if (fact is not FactList list)
        {
            return fact is not Scalar { Value: null };
        }

        // PowerShell sends the value of an expression element by element. A leading comma, or a command, can send a whole list.
        bool[] unrolls = [.. block.Ast.Ends().Select(end => end is ExpressionAst and not ArrayLiteralAst { Elements.Count: 1 })];
        return (unrolls.Length > 0 && !unrolls.Contains(false)) || IsOneOf(Ques.Unwrap(output), old) || IsLikeRows(list, old)
            || (unrolls.Contains(true) ? throw Errors.RowOrList(que) : false);
    }

    private static bool IsOneOf(object? output, object?[] old) => Array.Exists(old, row => ReferenceEquals(row, output));

    private static bool IsLikeRows(FactList list, object?[] old) =>
        old.Length > 0 && Array.TrueForAll(old, row => row is object?[]) && list.Elements.Any(cell => cell is not FactList);
}
