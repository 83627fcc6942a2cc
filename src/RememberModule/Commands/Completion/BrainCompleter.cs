using System.Collections;
using System.Management.Automation.Language;

namespace RememberModule.Commands;

/// <summary>Completes the name of a built-in brain.</summary>
internal sealed class BrainCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string? wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters) =>
        from name in BuiltInBrains.Names
        where name.StartsWith(wordToComplete?.Trim('\'', '"') ?? "", StringComparison.OrdinalIgnoreCase)
        select new CompletionResult(name, name, CompletionResultType.ParameterValue, $"The {name} brain");
}
