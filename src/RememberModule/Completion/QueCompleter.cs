using System.Collections;
using System.Management.Automation.Language;
using RememberModule.Conversion;
using RememberModule.Stores;

namespace RememberModule.Completion;

/// <summary>
/// Completes the next key of a que, as in <c>Get-Memory job,&lt;Tab&gt;</c>. It reads one level, and runs nothing that was typed.
/// </summary>
internal sealed class QueCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName, string parameterName, string? wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters)
    {
        // Where a script block may come first, PowerShell takes an unfinished que for that, and asks about it here too.
        bool queIsBound = fakeBoundParameters.Contains(nameof(Que));
        if (queIsBound && parameterName != nameof(Que))
        {
            return [];
        }

        try
        {
            string word = wordToComplete ?? "";
            var typed = new TypedCommand(commandAst, MethodCall.SessionState);
            return typed.Store is { } store && typed.KeysBefore(word, queIsBound) is { } que
                ? Complete(new Place(store, que), word.Trim('\'', '"'))
                : [];
        }
        catch (MemoryException)
        {
            // A store that is closed or broken has nothing to offer. The command itself will say why.
            return [];
        }
    }

    private static List<CompletionResult> Complete(Place place, string word) =>
    [
        .. from child in place.List()
           where child.Key.StartsWith(word, StringComparison.OrdinalIgnoreCase)
           select new CompletionResult(
               Literals.Of(child.Key),
               Brief.Key(child.Key),
               CompletionResultType.ParameterValue,
               Brief.Of(child.Node)),
    ];
}
