using System.Collections;
using System.Management.Automation.Language;

namespace RememberModule.Commands;

/// <summary>Completes one of a few names.</summary>
internal abstract class NameCompleter(string noun, Func<IEnumerable<string>> names) : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string? wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters) =>
        from name in names()
        where name.StartsWith(wordToComplete?.Trim('\'', '"') ?? "", StringComparison.OrdinalIgnoreCase)
        select new CompletionResult(Literals.Of(name), name, CompletionResultType.ParameterValue, $"The {name} {noun}");
}

internal sealed class BrainCompleter() : NameCompleter("brain", () => BuiltInBrains.Names);

internal sealed class StoreCompleter() : NameCompleter("store", () => NamedStore.Names(MethodCall.SessionState));
