using System.Management.Automation.Language;
using RememberModule.Conversion;
using RememberModule.Secrets;

namespace RememberModule.Blocks;

/// <summary>
/// Runs a -When block, and catches one that treats <c>$_</c> as an entry. There <c>$_.Value</c> is null, and since null is less
/// than any date, the block would choose everything. The same goes for any property of a protected value.
/// </summary>
internal sealed class RemovalCondition(ScriptBlock block, Que que, bool guarded)
{
    private static readonly string[] MembersOfEntries = ["Value", "Key"];

    private readonly Func<object?, Fact, bool> _test = Strict.Condition(block);
    private readonly List<string> _unseen = [.. MembersOfEntries.Where(member => guarded && IsUsed(block, member))];
    private bool _hasChosen;

    public bool Test(object? key, Fact value)
    {
        _unseen.RemoveAll(member => Has(value, member));
        bool isChosen = _test(key, value);
        if (isChosen && guarded && Envelope.Is(value) && TopicUse.ReachesInto(block.Ast))
        {
            throw SecretErrors.BlockReachesIn(key is null ? que : que.Append($"{key}"), "-When");
        }

        _hasChosen |= isChosen;
        return isChosen;
    }

    /// <summary>Fails if the block has chosen something by a member that none of the values had.</summary>
    public void RefuseSlip()
    {
        if (_hasChosen && _unseen is [var member, ..])
        {
            throw Errors.NotAnEntry(que, member);
        }
    }

    private static bool IsUsed(ScriptBlock block, string member) => block.Ast.Find(
        ast => ast is MemberExpressionAst { Member: StringConstantExpressionAst name } access and not InvokeMemberExpressionAst
            && name.Value.Equals(member, StringComparison.OrdinalIgnoreCase)
            && TopicUse.IsTopicOf(block.Ast, access.Expression)
            && !IsTestForAbsence(access),
        searchNestedScriptBlocks: false) is not null;

    /// <summary>Whether it is only asked if the member is there, which is a sound question about any value.</summary>
    private static bool IsTestForAbsence(Ast use) => use.Parent switch
    {
        CommandExpressionAst { Parent: PipelineAst { Parent: ParenExpressionAst parentheses } } => IsTestForAbsence(parentheses),
        CommandExpressionAst { Parent: PipelineAst { PipelineElements.Count: 1, Parent: not AssignmentStatementAst } } => true,
        UnaryExpressionAst { TokenKind: TokenKind.Not or TokenKind.Exclaim } => true,
        BinaryExpressionAst { Operator: TokenKind.And or TokenKind.Or } => true,
        BinaryExpressionAst { Operator: TokenKind.Ieq or TokenKind.Ceq or TokenKind.Ine or TokenKind.Cne } test =>
            IsNull(test.Left) || IsNull(test.Right),
        InvokeMemberExpressionAst { Static: true } call => call.Member.Extent.Text.StartsWith(
            "IsNullOr", StringComparison.OrdinalIgnoreCase),
        _ => false,
    };

    private static bool IsNull(Ast ast) => ast is VariableExpressionAst variable
        && variable.VariablePath.UserPath.Equals("null", StringComparison.OrdinalIgnoreCase);

    private static bool Has(Fact value, string member) => value switch
    {
        FactMap map => map.Children.Any(pair => pair.Key.Equals(member, StringComparison.OrdinalIgnoreCase)),
        FactList list => list.Elements.Any(element => Has(element, member)),
        LiveObject => PSObject.AsPSObject(Values.From(value)).Properties[member] is not null,
        _ => false,
    };
}
