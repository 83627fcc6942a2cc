using System.Management.Automation.Language;
using System.Text.RegularExpressions;
using Remember.Core.Files;

namespace RememberModule.Transfer;

/// <summary>
/// Reads a .psd1 data file without running any of it. Unlike PowerShell's own reader, it keeps order and has no size limit.
/// </summary>
internal static partial class DataFile
{
    private const RegexOptions Spanning = RegexOptions.Singleline | RegexOptions.Multiline;

    /// <exception cref="FormatException">The text is not one constant value.</exception>
    public static Fact Read(string text)
    {
        RefuseDeepNesting(text);
        var script = Parser.ParseInput(text, out _, out var errors);
        if (errors is [var error, ..])
        {
            string cause = text.Contains('\0') ? TextForm.HowToName : error.Message;
            throw new FormatException($"line {error.Extent.StartLineNumber}: {cause}");
        }

        return script is { ParamBlock: null, BeginBlock: null, ProcessBlock: null, EndBlock.Statements: [var only] }
            ? Read(only)
            : throw new FormatException("a data file holds one value, such as @{ name = 'value' }.");
    }

    /// <summary>PowerShell's parser would overflow the stack, which ends the process, so brackets are counted first.</summary>
    private static void RefuseDeepNesting(string text)
    {
        // A list may be written as @(, (...)), with two brackets to a level.
        const int Deepest = 2 * (Limits.Depth + 1);
        int depth = 0;
        foreach (var token in BracketOrTextOrComment().EnumerateMatches(text))
        {
            depth += text[token.Index] switch { '(' or '{' or '[' => 1, ')' or '}' or ']' => -1, _ => 0 };
            if (depth > Deepest)
            {
                throw Limits.TooDeep(Que.Root);
            }
        }
    }

    [GeneratedRegex("""<#.*?#>|#[^\r\n]*|@'\s*\n.*?^'@|@"\s*\n.*?^"@|'[^']*'|"(?>`.|[^"`]+)*"|[(){}\[\]]""", Spanning)]
    private static partial Regex BracketOrTextOrComment();

    private static Fact Read(Ast ast) => ast switch
    {
        PipelineAst pipeline when pipeline.GetPureExpression() is { } expression => Read(expression),
        ParenExpressionAst group => Read(group.Pipeline),
        ConvertExpressionAst { Type.TypeName.Name: "ordered", Child: HashtableAst map } => Read(map),
        HashtableAst map => ReadMap(map),
        ArrayLiteralAst list => new FactList([.. list.Elements.Select(Read)]),

        // As in PowerShell, @( ) joins the lists that its statements give.
        ArrayExpressionAst list => new FactList([.. list.SubExpression.Statements.Select(Read).SelectMany(Unrolled)]),
        ScriptBlockExpressionAst block => new Scalar(block.Extent.Text[1..^1]),
        _ => FactBuilder.Build(Constant(ast), Que.Root),
    };

    private static FactMap ReadMap(HashtableAst map)
    {
        var pairs = map.KeyValuePairs.Select(pair => new Pair(Ques.KeyText(Constant(pair.Item1)!), Read(pair.Item2)));
        return FactMap.OfAnyCase([.. pairs], typeName: null, out string? twin)
            ?? throw new FormatException($"line {map.Extent.StartLineNumber}: the key {Quoting.Key(twin!)} is there twice.");
    }

    private static IEnumerable<Fact> Unrolled(Fact fact) => (fact as FactList)?.Elements ?? [fact];

    private static object? Constant(Ast ast) => ast switch
    {
        ConstantExpressionAst constant => constant.Value,
        VariableExpressionAst variable when variable.IsConstantVariable() => variable.SafeGetValue(),
        _ => throw new FormatException(
            $"line {ast.Extent.StartLineNumber}: {Quoting.Cut(ast.Extent.Text, 40)} is code, and only constants are read."),
    };
}
