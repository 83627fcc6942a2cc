using RememberModule.Blocks;

namespace RememberModule.Commands;

/// <summary>Forgets what is at a que, or those parts of it that meet a condition.</summary>
[Cmdlet(VerbsCommon.Remove, "Memory", SupportsShouldProcess = true)]
[Alias("forget")]
public sealed class RemoveMemoryCommand : EntryCommand
{
    private readonly List<(Store Store, Que Que)> _elements = [];

    [Parameter]
    [ValidateNotNull]
    public ScriptBlock? When { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    /// <summary>Piped elements go together, inner lists first, so that no index shifts before it is used.</summary>
    protected override void EndProcessing()
    {
        if (_elements.Count > 0)
        {
            Guard(() => Transaction.Run(_ => RemoveElements()));
        }
    }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que.ToString(), When is null ? "Remove-Memory" : $"Remove-Memory -When {{{When}}}"))
        {
            return;
        }

        var core = store.Core;
        bool isPipedElement = MyInvocation.ExpectingInput && core.IsElement(que);
        if (isPipedElement && When is null)
        {
            _elements.Add((core, que));
        }
        else if (isPipedElement && core.Peek(que)?.Scalar is { } scalar)
        {
            _elements.AddRange(Strict.Condition(When!)(null, scalar) ? [(core, que)] : []);
        }
        else if (When is not null)
        {
            core.ForgetWhen(que, Strict.Condition(When));
        }
        else
        {
            core.Forget(que, Force);
        }
    }

    private int RemoveElements()
    {
        foreach (var store in _elements.GroupBy(element => element.Store, element => element.Que))
        {
            var keys = KeyRule.Comparer(store.Key.Brain.CaseSensitive);
            var sameList = EqualityComparer<Que>.Create((one, other) => one!.Matches(other!, keys), list => list.IsRoot ? 0 : keys.GetHashCode(list.Last));
            foreach (var list in store.GroupBy(que => que.Parent, que => que.Last, sameList).OrderByDescending(list => list.Key.Count))
            {
                store.Key.ForgetChildren(list.Key, [.. list]);
            }
        }

        return _elements.Count;
    }
}
