using System.Collections.ObjectModel;
using System.Management.Automation.Language;
using System.Runtime.CompilerServices;

namespace RememberModule.Blocks;

/// <summary>
/// Runs the block of an update and reads <c>$_</c> afterwards. PowerShell drops that variable with the block's scope,
/// so the block's statements are run inside a <c>try</c> whose <c>finally</c> hands it out. They keep their places in
/// the user's script, for errors and breakpoints.
/// </summary>
internal sealed class UpdateBlock(ScriptBlock block, Que que)
{
    private const string Outbox = "RememberModuleOutbox";

    private static readonly ConditionalWeakTable<Ast, Rewritten> Cache = [];

    /// <summary>What the block wrote to the pipeline.</summary>
    public Collection<PSObject> Output { get; private set; } = [];

    private Rewritten Code => field ??= Cache.GetValue(block.Ast, Rewrite);

    /// <summary>What the block leaves in <c>$_</c>, or null if it was never going to change that.</summary>
    public Fact? Apply(object? value)
    {
        var before = Code.Use.CanChange(value) ? null : FactBuilder.Build(value, que);
        var after = FactBuilder.Build(Run(value), que);
        return before?.SameAs(after) == true ? null : after;
    }

    /// <summary>The block's output as the new value, or null to keep the old one. In a list, each output is an element.</summary>
    public Fact? Replace(object? value)
    {
        var before = Code.Use.CanChange(value) ? FactBuilder.Build(value, que) : null;
        object? left = Run(value);
        if (Output.Count == 0 && before?.SameAs(FactBuilder.Build(left, que)) == false)
        {
            throw BlockErrors.GivesNothing(que);
        }

        var facts = FactBuilder.BuildOutput(Output, que);
        if (value is not object?[] old)
        {
            return facts.Count == 0 ? null : FactBuilder.Gather(facts.Elements);
        }

        // A lone list could be the whole new list, sent with a leading comma, unless it is one of the old rows.
        return facts.Elements is [FactList] && !Array.Exists(old, row => ReferenceEquals(row, Output[0].BaseObject))
            ? throw BlockErrors.RowOrList(que)
            : facts;
    }

    private object? Run(object? value)
    {
        // An array, because ConstrainedLanguage lets a script set little else.
        object?[] outbox = [value];
        using var watched = new WatchedBlock(Code.Block.InPlaceOf(block));
        Output = watched.Run([new("_", value), new(Outbox, outbox)], [value]);
        return outbox[0];
    }

    private static Rewritten Rewrite(Ast source)
    {
        var original = source.Body();
        if (original.BeginBlock is not null || (original.ProcessBlock is not null && original.EndBlock is not null))
        {
            throw BlockErrors.HasParts();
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

    private sealed record Rewritten(ScriptBlock Block, TopicUse Use);
}
