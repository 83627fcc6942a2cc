using System.Management.Automation.Language;
using System.Runtime.CompilerServices;
using RememberModule.Blocks;

namespace RememberModule.Hints;

/// <summary>
/// A block has its own scope, so <c>$n++</c> changes a copy of the caller's variable. This warns, once for a block, where
/// nothing can ever read that copy. In doubt it says nothing, so no warning is false.
/// </summary>
internal static class LostChanges
{
    private static readonly ConditionalWeakTable<Ast, object?> Checked = [];

    public static void Check(PSCmdlet command)
    {
        foreach (var (name, value) in command.MyInvocation.BoundParameters)
        {
            if (value is ScriptBlock block && name != "Value")
            {
                Check(block.Ast, command);
            }
        }
    }

    private static void Check(Ast body, PSCmdlet command)
    {
        if (!Checked.TryAdd(body, null))
        {
            return;
        }

        var uses = body.FindAll(ast => ast is VariableExpressionAst, searchNestedScriptBlocks: true)
            .Cast<VariableExpressionAst>()
            .GroupBy(use => use.Name(), StringComparer.OrdinalIgnoreCase);
        foreach (string name in uses.Where(all => all.All(use => IsUnreadChange(use, body))).Select(all => all.Key))
        {
            if (command.SessionState.PSVariable.Get(name)?.Options.HasFlag(ScopedItemOptions.AllScope) != true)
            {
                Tx.Caller.Warn($"The block changes only its own copy of ${name}, so ${name} keeps its value outside the block. "
                    + $"To change a variable of the script, write $script:{name}.");
            }
        }
    }

    private static bool IsUnreadChange(VariableExpressionAst use, Ast body) =>
        IsOrdinary(use.VariablePath) && ChangeOf(use) is { Parent: NamedBlockAst or StatementBlockAst } change
        && !Around(change, body).Any(ast => ast is ScriptBlockAst)
        && !IsFollowedByCall(change, body);

    /// <summary>Leaves out <c>$_</c>, and those that PowerShell itself reads, such as $PSDefaultParameterValues.</summary>
    private static bool IsOrdinary(VariablePath path) =>
        path.IsUnqualified && path.UserPath != "_" && !path.UserPath.StartsWith("PS", StringComparison.OrdinalIgnoreCase)
        && !path.UserPath.EndsWith("Preference", StringComparison.OrdinalIgnoreCase);

    /// <summary>The statement, if it is like <c>$n++</c>, <c>$n += 1</c> or <c>$found = $true</c>.</summary>
    private static Ast? ChangeOf(VariableExpressionAst use) => use.Parent switch
    {
        AssignmentStatementAst { Operator: not TokenKind.Equals } assignment when assignment.Left == use => assignment,
        AssignmentStatementAst { Right: CommandExpressionAst { Expression: var flag } } assignment
            when assignment.Left == use && flag.IsVariable("true", "false") => assignment,
        UnaryExpressionAst { Parent.Parent: PipelineAst statement } when TopicUse.IsAssigned(use) => statement,
        _ => null,
    };

    private static IEnumerable<Ast> Around(Ast statement, Ast body) => statement.Parent.Outwards().TakeWhile(ast => ast != body);

    /// <summary>A function or script that the block calls sees the block's variables. This module's commands read none.</summary>
    private static bool IsFollowedByCall(Ast change, Ast body)
    {
        bool IsCall(Ast ast) => ast is InvokeMemberExpressionAst
            || (ast is CommandAst call && call.GetCommandName()?.Contains("-Memory", StringComparison.OrdinalIgnoreCase) != true);
        var loop = Around(change, body).LastOrDefault(ast => ast is LoopStatementAst or SwitchStatementAst);
        int from = loop?.Extent.StartOffset ?? change.Extent.EndOffset;
        return body.Find(ast => ast.Extent.StartOffset >= from && IsCall(ast), searchNestedScriptBlocks: true) is not null;
    }
}
