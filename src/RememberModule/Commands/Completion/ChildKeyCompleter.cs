using System.Collections;

namespace RememberModule.Commands;

/// <summary>Completes a list of keys that all lie directly beneath the command's que.</summary>
internal sealed class ChildKeyCompleter : QueCompleter
{
    protected override Que? Parent(TypedCommand typed, string parameterName, string word, IDictionary bound) =>
        bound[nameof(Que)] is { } que ? Ques.FromArgument(que, parameterName) : Que.Root;
}
