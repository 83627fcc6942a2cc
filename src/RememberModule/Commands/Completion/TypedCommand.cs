using System.Management.Automation.Language;

namespace RememberModule.Commands;

/// <summary>Reads a command that is still being typed. It evaluates constants and variables; all else gives null.</summary>
internal sealed class TypedCommand(CommandAst command, SessionState session)
{
    /// <summary>The store that it names, or else the current one.</summary>
    public MemoryStore? Store
    {
        get
        {
            // After "job, -Store" the parser has taken the parameter for an element of the que, so all are looked through.
            var parts = command.CommandElements
                .SelectMany<Ast, Ast>(part => part is ArrayLiteralAst list ? list.Elements : [part])
                .ToList();
            int place = parts.FindIndex(part => part.Extent.Text.StartsWith("-St", StringComparison.OrdinalIgnoreCase));
            if (place < 0)
            {
                return CurrentStore.Get(session);
            }

            object? given = ValueOf((parts[place] as CommandParameterAst)?.Argument ?? parts.ElementAtOrDefault(place + 1));
            return LanguagePrimitives.TryConvertTo(given, out MemoryStore? store) ? store : null;
        }
    }

    private IEnumerable<Ast?> Arguments =>
        command.CommandElements.Skip(1).Select(element => element is CommandParameterAst named ? named.Argument : element);

    /// <summary>The keys before the word that is being completed, or null if one of them cannot be known.</summary>
    public Que? KeysBefore(string word, bool queIsBound)
    {
        object?[] keys = [.. BeforeCursor(word, queIsBound).Select(ValueOf)];
        return keys.Contains(null) ? null : new Que(Array.ConvertAll(keys, key => Ques.KeyText(key!)));
    }

    /// <summary>PowerShell does not tell a completer where the cursor is, so that is worked out from the text.</summary>
    private IEnumerable<Ast> BeforeCursor(string word, bool queIsBound)
    {
        if (word.Length > 0)
        {
            return Before((keys, i) => keys[i].Extent.Text == word);
        }

        if (Arguments.OfType<ErrorExpressionAst>().FirstOrDefault() is { } unfinished)
        {
            return unfinished.NestedAst ?? Enumerable.Empty<Ast>();
        }

        // The parser has taken the next argument for a key, and the cursor is in the gap after the comma.
        return queIsBound ? Before((keys, i) => keys[i].Extent.StartOffset > keys[i - 1].Extent.EndOffset + ",".Length) : [];
    }

    private List<ExpressionAst> Before(Func<List<ExpressionAst>, int, bool> isCursor) => Arguments
        .OfType<ArrayLiteralAst>()
        .Select(list => list.Elements.ToList())
        .Select(keys => keys[..Enumerable.Range(1, keys.Count - 1).LastOrDefault(i => isCursor(keys, i))])
        .FirstOrDefault(keys => keys.Count > 0) ?? [];

    private object? ValueOf(Ast? expression) => expression switch
    {
        ConstantExpressionAst constant => constant.Value,
        VariableExpressionAst variable => Ques.Unwrap(session.PSVariable.GetValue(variable.VariablePath.UserPath)),
        _ => null,
    };
}
