using System.Collections;
using System.Management.Automation.Language;
using Remember.Core.Coordination;

namespace RememberModule.Commands;

/// <summary>
/// Completes the next key of a que, as in <c>Get-Memory job,&lt;Tab&gt;</c>. It reads one level, and runs nothing that was typed.
/// </summary>
internal class QueCompleter : IArgumentCompleter
{
    protected virtual string Parameter => nameof(Que);

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName, string parameterName, string? wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters)
    {
        try
        {
            string word = wordToComplete ?? "";
            var typed = new TypedCommand(commandAst, MethodCall.SessionState);
            return Parent(typed, parameterName, word, fakeBoundParameters) is { } que && typed.Store is { } store
                ? Complete(new Location(store, que), word.Trim('\'', '"'))
                : [];
        }
        catch (MemoryException)
        {
            // A store that is closed or broken has nothing to offer. The command itself will say why.
            return [];
        }
    }

    /// <summary>The que whose keys are offered, or null if there is none.</summary>
    protected virtual Que? Parent(TypedCommand typed, string parameterName, string word, IDictionary bound)
    {
        // Where a script block may come first, PowerShell takes an unfinished que for that, and asks about it here too.
        bool queIsBound = bound.Contains(Parameter);
        return queIsBound && parameterName != Parameter ? null : typed.KeysBefore(word, queIsBound);
    }

    protected virtual IEnumerable<Child> ChildrenAt(Location location) => location.List();

    /// <summary>The text that the parameter takes for a key.</summary>
    protected virtual string Spell(string key) => key;

    private List<CompletionResult> Complete(Location location, string word) =>
    [
        .. from child in ChildrenAt(location)
           where child.Key.StartsWith(word, StringComparison.OrdinalIgnoreCase)
           select new CompletionResult(
               Literals.Of(Spell(child.Key)),
               Brief.Key(child.Key),
               CompletionResultType.ParameterValue,
               Brief.Of(child.Node)),
    ];
}

/// <summary>Completes a list of keys that all lie directly beneath the command's que.</summary>
internal sealed class ChildKeyCompleter : QueCompleter
{
    protected override Que? Parent(TypedCommand typed, string parameterName, string word, IDictionary bound) =>
        bound[nameof(Que)] is { } que ? Ques.OfCommand(que) : Que.Root;
}

/// <summary>Completes the next key in the name of a job.</summary>
internal sealed class JobCompleter : QueCompleter
{
    protected override IEnumerable<Child> ChildrenAt(Location location) => JobRecord.Beneath(location.Core, Tx, location.Que)
        .Where(job => job.Que.Count > location.Que.Count)
        .Select(job => new Child(job.Que[location.Que.Count], Node.Map))
        .DistinctBy(child => child.Key);
}
