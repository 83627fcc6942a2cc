using System.Management.Automation.Language;
using RememberModule.Conversion;
using RememberModule.Secrets;

namespace RememberModule.Blocks;

/// <summary>
/// Runs a -When block, and catches one that treats <c>$_</c> as an entry. There <c>$_.Value</c> is null, and since null is less
/// than any date, the block would choose everything. It also catches one that judges a protected value by its encrypted text.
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
        if (isChosen && guarded && Envelope.Is(value) && ValueTests.NeedsClearValue(block.Ast))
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
            && !ValueTests.AsksOnlyIfThere(access),
        searchNestedScriptBlocks: false) is not null;

    private static bool Has(Fact value, string member) => value switch
    {
        FactMap map => map.Children.Any(pair => pair.Key.Equals(member, StringComparison.OrdinalIgnoreCase)),
        FactList list => list.Elements.Any(element => Has(element, member)),
        LiveObject => PSObject.AsPSObject(Values.From(value)).Properties[member] is not null,
        _ => false,
    };
}
