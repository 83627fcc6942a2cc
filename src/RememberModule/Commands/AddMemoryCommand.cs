namespace RememberModule.Commands;

/// <summary>Appends to the list at a que, making it if nothing is there.</summary>
[Cmdlet(VerbsCommon.Add, "Memory", SupportsShouldProcess = true)]
public sealed class AddMemoryCommand : ValueCommand
{
    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int Keep { get; set; } = int.MaxValue;

    [Parameter]
    public SwitchParameter Unique { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        var core = store.Core;
        core.WhileLocked(Tx, que, () =>
        {
            var known = Unique ? ((core.Recall(Tx, que) as FactList)?.Elements ?? []).ToHashSet(Comparison.SameMeaning) : null;
            core.Append(Tx, que, known is null ? Facts : [.. Facts.Where(known.Add)], Force);
            if (Keep < int.MaxValue && core.Peek(Tx, que)?.Length - Keep is > 0 and int surplus)
            {
                core.ForgetChildren(Tx, que, [.. Enumerable.Range(0, surplus).Select(Remember.Core.Facts.Que.KeyOf)]);
            }
        });
        IOnlooker.Current?.Added(this, que, Facts);
    }
}
