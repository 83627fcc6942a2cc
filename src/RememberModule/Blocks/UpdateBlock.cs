using System.Collections.ObjectModel;
using System.Management.Automation.Language;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace RememberModule.Blocks;

/// <summary>
/// Runs the block of an update and reads <c>$_</c> afterwards. PowerShell drops that variable with the block's scope,
/// so the block's statements are run inside a <c>try</c> whose <c>finally</c> hands it out. They keep their places in
/// the user's script, for errors and breakpoints.
/// </summary>
internal sealed class UpdateBlock(ScriptBlock block, Que que, bool mayLeaveAsIs = false)
{
    private const string Outbox = "RememberModuleOutbox";

    private static readonly ConditionalWeakTable<Ast, Rewritten> Cache = [];

    // The public way to give a block a scope serves only a module's, which leaves out a script's block that a module's
    // function passes on. So that way is kept for a PowerShell that lacks these members.
    private static readonly PrivateMembers Private = new("a block that a module passes to Update-Memory loses its scope");
    private static readonly MethodInfo? Clone = Private.Method(typeof(ScriptBlock), "Clone");
    private static readonly PropertyInfo? Scope = Private.Property(typeof(ScriptBlock), "SessionStateInternal");
    private static readonly PropertyInfo? Language = Private.Property(typeof(ScriptBlock), "LanguageMode");

    /// <summary>What the block wrote to the pipeline.</summary>
    public Collection<PSObject> Output { get; private set; } = [];

    /// <summary>What the block leaves in <c>$_</c>, or null if it was never going to change that.</summary>
    public Fact? Apply(object? value)
    {
        var rewritten = Cache.GetValue(block.Ast, Rewrite);
        var before = mayLeaveAsIs || rewritten.Use.CanChange(value) ? null : FactBuilder.Build(value, que);

        // An array, because ConstrainedLanguage lets a script set little else.
        object?[] outbox = [value];
        using (var strict = new Strict(Bind(rewritten.Block)))
        {
            Output = strict.Run([new("_", value), new(Outbox, outbox)], [value]);
        }

        var after = FactBuilder.Build(outbox[0], que);
        if (before?.SameAs(after) != true)
        {
            return after;
        }

        Caller.Warn($"The block does not change $_, so {que} stays as it is. Assign to $_, as in {{ $_ += 1 }}, or store the "
            + "block's output with -To { $_ + 1 }. Inside a switch or a catch, $_ is a different variable.");
        return null;
    }

    private static Rewritten Rewrite(Ast source)
    {
        var original = source as ScriptBlockAst ?? ((FunctionDefinitionAst)source).Body;
        if (original.BeginBlock is not null || (original.ProcessBlock is not null && original.EndBlock is not null))
        {
            throw new PSArgumentException("The block of an update cannot have separate begin, process and end parts.");
        }

        var body = original.EndBlock ?? original.ProcessBlock!;
        var extent = original.Extent;
        var handOut = Parser.ParseInput($"${Outbox}[0] = $_", out _, out _).EndBlock.Statements;
        var guarded = new TryStatementAst(
            extent,
            new StatementBlockAst(extent, Copies(body.Statements), Copies(body.Traps)),
            catchClauses: null,
            new StatementBlockAst(extent, Copies(handOut), traps: null));

        var parameters = (ParamBlockAst?)original.ParamBlock?.Copy();
        var statements = new StatementBlockAst(extent, [guarded], traps: null);
        var copy = new ScriptBlockAst(extent, [.. Namespaces(original)], parameters, statements, isFilter: false);
        return new Rewritten(copy.GetScriptBlock(), new TopicUse(body));
    }

    /// <summary>Type names in a block may rest on its script's <c>using namespace</c>, which cannot copy itself.</summary>
    private static IEnumerable<UsingStatementAst> Namespaces(Ast block) =>
        from statement in ((ScriptBlockAst)block.Outwards().Last()).UsingStatements.AsEnumerable() ?? []
        where statement.UsingStatementKind == UsingStatementKind.Namespace
        let name = (StringConstantExpressionAst)statement.Name.Copy()
        select new UsingStatementAst(statement.Extent, UsingStatementKind.Namespace, name);

    private static T[] Copies<T>(IEnumerable<T>? asts)
        where T : Ast => [.. asts?.Select(ast => (T)ast.Copy()) ?? []];

    private ScriptBlock Bind(ScriptBlock rewritten)
    {
        if (Clone is null || Scope is null || Language is null)
        {
            return block.Module?.NewBoundScriptBlock(rewritten) ?? rewritten;
        }

        var bound = (ScriptBlock)Clone.Invoke(rewritten, null)!;
        Scope.SetValue(bound, Scope.GetValue(block));
        Language.SetValue(bound, Language.GetValue(block));
        return bound;
    }

    private sealed record Rewritten(ScriptBlock Block, TopicUse Use);
}
