using System.Globalization;
using System.Management.Automation.Language;
using System.Runtime.CompilerServices;

namespace RememberModule.Values;

/// <summary>
/// To PowerShell, 7d is the decimal number 7, which would pass for seven seconds. An argument keeps its spelling, but a
/// variable or a hashtable does not. So this follows the value back from the call, through the parse tree, to where it was
/// made. Where that does not settle it, the number is refused.
/// </summary>
internal sealed class DayLiterals(decimal number)
{
    private static readonly ConditionalWeakTable<string, Ast> Scripts = [];

    private readonly CallStackFrame[] _frames = [.. CallStack.Frames];
    private readonly HashSet<(Ast, int, int)> _seen = [];

    [Flags]
    private enum Source
    {
        None = 0,
        Days = 1,
        Seconds = 2,
        Unknown = 4,

        /// <summary>A number of days that is not this one, unless it is calculated with.</summary>
        OtherDays = 8,
    }

    /// <summary>The text of a number of days that a script wrote without quotes, or else the value as it is.</summary>
    /// <param name="name">The parameter or option that it was given for.</param>
    /// <param name="block">The block that gave it, if the call did not.</param>
    public static object? Restore(object? value, string name, ScriptBlock? block = null)
    {
        if (Ques.Unwrap(value) is not decimal number || LanguagePrimitives.ConvertTo<string>(value) is [.., 'd' or 'D'])
        {
            return value;
        }

        var trace = new DayLiterals(number);
        string text = number.ToString(CultureInfo.InvariantCulture);
        return ((block is null ? trace.OfCall(0, [name]) : trace.Of(block.Ast.Ends(), 0, [])) & ~Source.OtherDays) switch
        {
            Source.Days => $"{text}d",
            Source.Seconds => text,
            _ => throw Errors.DaysOrSeconds(name, text),
        };
    }

    /// <summary>The part of the arguments of a frame's running call that lies at a path of names.</summary>
    private Source OfCall(int frame, string[] path)
    {
        if (_frames.ElementAtOrDefault(frame)?.Position is not { } at || at.StartScriptPosition.GetFullScript() is not { } text)
        {
            return Source.Unknown;
        }

        // The frame is at the call, or at the last part of its arguments that was run.
        var running = Scripts.GetValue(text, script => Parser.ParseInput(script, out _, out _))
            .FindAll(ast => ast.Extent.StartOffset <= at.StartOffset && at.EndOffset <= ast.Extent.EndOffset, true)
            .Last();
        var calls = running.Outwards().TakeWhile(ast => ast is not ScriptBlockAst).Concat(running.All<Ast>());
        var arguments = calls.Where(ast => ast is CommandAst or InvokeMemberExpressionAst).SelectMany(Syntax.Parts);
        return Of(arguments, frame, path);
    }

    private Source Of(IEnumerable<Ast> nodes, int frame, string[] path) =>
        nodes.SelectMany(Syntax.Ends).Aggregate(Source.None, (all, ast) => all | Of(ast, frame, path));

    private Source Of(Ast ast, int frame, string[] path) => (ast, path) switch
    {
        _ when path.Length > 8 || !_seen.Add((ast, frame, path.Length)) => Source.None,
        (CommandParameterAst { Parent: CommandAst call }, [var name, .. var rest]) =>
            call.Argument(name) is { } argument ? Of([argument], frame, rest) : Of(ast.Parts(), frame, path),
        (ConstantExpressionAst { Value: decimal days }, []) => days == number ? Source.Days : Source.OtherDays,
        (ConstantExpressionAst or ScriptBlockExpressionAst or TypeExpressionAst, _) => Source.None,
        (AssignmentStatementAst { Operator: TokenKind.Equals } assignment, _) => Of([assignment.Right], frame, path),
        (VariableExpressionAst variable, _) => OfVariable(variable, frame, path),
        _ when Access(ast) is var (target, key) => Of([target], frame, [key, .. path]),
        (HashtableAst table, [var name, .. var rest]) => table.KeyValuePairs.Aggregate(
            Source.None, (all, pair) => all | Of([pair.Item2], frame, IsText(pair.Item1, name) ? rest : path)),
        (ConvertExpressionAst or ArrayLiteralAst or ArrayExpressionAst or BinaryExpressionAst, [_, ..]) =>
            Of(ast.Parts(), frame, path),
        (ConvertExpressionAst, []) => Source.Seconds,
        (BinaryExpressionAst or InvokeMemberExpressionAst or AssignmentStatementAst, []) =>
            (Of(ast.Parts(), frame, path) & (Source.Days | Source.OtherDays)) == 0 ? Source.Seconds : Source.Unknown,
        _ => path is [] ? Source.Unknown : Source.None,
    };

    /// <summary>All that the nearest block that sets the variable may have put in it.</summary>
    private Source OfVariable(VariableExpressionAst variable, int frame, string[] path)
    {
        bool IsIt(Ast ast) => (ast is ConvertExpressionAst typed ? typed.Child : ast).IsVariable(variable.Name());
        if (variable.IsVariable("args", "PSBoundParameters"))
        {
            return OfCall(frame + 1, path);
        }

        var found = Source.None;
        foreach (var block in variable.Outwards().OfType<ScriptBlockAst>())
        {
            var assignments = block.All<AssignmentStatementAst>().ToList();
            foreach (var one in assignments)
            {
                found |= IsIt(one.Left) ? Of(one, frame, path)
                    : Access(one.Left) is var (target, key) && IsIt(target) && path is [var name, .. var rest]
                        && key.Equals(name, StringComparison.OrdinalIgnoreCase) ? Of(one, frame, rest)
                    : Source.None;
            }

            var parameters = block.ParamBlock?.Parameters ?? (block.Parent as FunctionDefinitionAst)?.Parameters;
            if (parameters?.FirstOrDefault(parameter => IsIt(parameter.Name)) is { } parameter)
            {
                return found | (_frames[frame].InvocationInfo.BoundParameters.ContainsKey(variable.Name())
                    ? OfCall(frame + 1, [variable.Name(), .. path])
                    : Of(parameter.Parts().Where(part => part == parameter.DefaultValue), frame, path));
            }

            if (assignments.Exists(one => IsIt(one.Left)))
            {
                return found;
            }
        }

        return path is [] ? Source.Unknown : found;
    }

    /// <summary>The parts of <c>$map.key</c> or <c>$map['key']</c>.</summary>
    private static (Ast Target, string Key)? Access(Ast ast) => ast switch
    {
        InvokeMemberExpressionAst => null,
        MemberExpressionAst { Member: StringConstantExpressionAst key } member => (member.Expression, key.Value),
        IndexExpressionAst { Index: StringConstantExpressionAst key } index => (index.Target, key.Value),
        _ => null,
    };

    private static bool IsText(Ast ast, string text) =>
        text.Equals((ast as StringConstantExpressionAst)?.Value, StringComparison.OrdinalIgnoreCase);
}
