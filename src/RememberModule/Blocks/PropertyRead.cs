using System.Collections;
using System.Management.Automation.Language;

namespace RememberModule.Blocks;

/// <summary>A place where a condition reads a property of its value, as in <c>$_.login.ends</c> or <c>$_['seen']</c>.</summary>
internal sealed record PropertyRead(Que Path, Ast Use)
{
    /// <summary>Whether it is only taken for true or false.</summary>
    public bool AsksIfTrue => IsCondition(Use);

    /// <summary>Whether it is only tested for being there, which is a sound question about any value.</summary>
    public bool AsksIfThere => AsksIfTrue || Use.Parent switch
    {
        BinaryExpressionAst { Operator: TokenKind.Ieq or TokenKind.Ceq or TokenKind.Ine or TokenKind.Cne } test =>
            test.Left.IsVariable("null") || test.Right.IsVariable("null"),
        BinaryExpressionAst { Operator: TokenKind.Is or TokenKind.IsNot } => true,
        InvokeMemberExpressionAst { Static: true } call =>
            call.Member.Extent.Text.StartsWith("IsNullOr", StringComparison.OrdinalIgnoreCase),
        var other => other.GetType().GetProperty("Operator")?.GetValue(other)?.ToString() == "QuestionQuestion",
    };

    /// <param name="place">Which of the block's parameters gets the value too.</param>
    public static List<PropertyRead> In(ScriptBlock block, int place)
    {
        var body = block.Ast.Body();
        string? parameter = body.ParamBlock?.Parameters.ElementAtOrDefault(place)?.Name.Name();
        return
        [
            .. from variable in body.All<VariableExpressionAst>()
               where TopicUse.IsTopic(variable) ? !TopicUse.IsShadowed(variable, body) : variable.IsVariable(parameter ?? "")
               let read = Extended(new PropertyRead(Que.Root, variable))
               where !read.Path.IsRoot
               select read,
        ];
    }

    /// <summary>The path as far as its first key that a value lacks, or null if it has them all.</summary>
    /// <param name="found">What is at the end of the path.</param>
    public Que? MissingIn(object? value, out object? found)
    {
        found = value;
        for (int depth = 0; depth < Path.Count; depth++)
        {
            if (!TryRead(found, Path[depth], out found))
            {
                return Path.Take(depth + 1);
            }
        }

        return null;
    }

    private static bool TryRead(object? owner, string name, out object? value)
    {
        if (owner is IDictionary map && map.Contains(name))
        {
            value = map[name];
            return true;
        }

        var property = owner is null ? null : PSObject.AsPSObject(owner).Properties[name];
        value = property?.Value;
        foreach (object? element in property is null && owner is object?[] list ? list : [])
        {
            if (TryRead(element, name, out value))
            {
                return true;
            }
        }

        return property is not null;
    }

    /// <summary>The path ends before a member that PowerShell gives to every value.</summary>
    private static PropertyRead Extended(PropertyRead read) => read.Use.Parent switch
    {
        InvokeMemberExpressionAst => null,
        MemberExpressionAst { Member: StringConstantExpressionAst name } => name.Value,
        IndexExpressionAst { Index: StringConstantExpressionAst key } => key.Value,
        _ => null,
    } is { } next && next.ToUpperInvariant() is not ("COUNT" or "LENGTH") && !ScriptValue.IsReserved(next)
        ? Extended(new(read.Path.Append(next), read.Use.Parent))
        : read;

    private static bool IsCondition(Ast use) => use.Parent switch
    {
        CommandExpressionAst { Parent: PipelineAst { PipelineElements.Count: 1 } pipeline } => IsCondition(pipeline),
        ParenExpressionAst or SubExpressionAst or ReturnStatementAst or StatementBlockAst => IsCondition(use.Parent),
        IfStatementAst choice => use is not StatementBlockAst || IsCondition(choice),
        NamedBlockAst => true,
        UnaryExpressionAst { TokenKind: TokenKind.Not or TokenKind.Exclaim } => true,
        BinaryExpressionAst { Operator: TokenKind.And or TokenKind.Or } => true,

        // The library that we build against is older than the operator ? :.
        var other => other.GetType().Name == "TernaryExpressionAst" && other.Extent.StartOffset == use.Extent.StartOffset,
    };
}
