using RememberModule.Hints;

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

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        if (!ShouldProcess(que))
        {
            return;
        }

        var core = store.Core;
        core.WhileLocked(Tx, que, () =>
        {
            core.Append(Tx, que, Unique ? NewTo(core, que) : Facts, Force);
            if (Keep < int.MaxValue && core.Peek(Tx, que)?.Length - Keep is > 0 and int surplus)
            {
                core.ForgetChildren(Tx, que, [.. Enumerable.Range(0, surplus).Select(Remember.Core.Facts.Que.KeyOf)]);
            }
        });
        Slips.Added(this, que, Facts);
    }

    /// <summary>The values that the list lacks. They are compared as the brain keeps them: YAML has a TimeSpan as text.</summary>
    private Fact[] NewTo(Store store, Que que)
    {
        var brain = store.Mounts.Serving(que).Brain;
        Fact AsKept(Fact fact) => brain.AsKept(Envelope.IsIn(fact) ? Protection.Clear(fact, que) : fact);

        var elements = Facts is [Scalar value] && !Envelope.Is(value) && store.Mounts.Beneath(que) is []
            ? new TreeView(Tx, store.Mounts).ReadAlike(que, value)
            : (store.Recall(Tx, que) as FactList)?.Elements ?? [];
        var known = elements.Select(AsKept).ToHashSet(Comparison.SameMeaning);
        return [.. Facts.Where(fact => known.Add(AsKept(fact)))];
    }
}
