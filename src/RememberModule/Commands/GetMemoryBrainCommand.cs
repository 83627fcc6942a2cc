namespace RememberModule.Commands;

/// <summary>Gives a store's brain, the brain that serves a que, or the mount table.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryBrain")]
[OutputType(typeof(StoreBrain), typeof(MemoryMount))]
public sealed class GetMemoryBrainCommand : ReadCommand
{
    [Parameter]
    public SwitchParameter List { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        var brain = store.Core.Brain;
        var points = brain is HybridBrain hybrid ? hybrid.Points : [new MountPoint(Remember.Core.Facts.Que.Root, brain)];
        var keys = KeyRule.Comparer(brain.CaseSensitive);
        var serving = points.Last(point => que.StartsWith(point.At, keys));
        if (List)
        {
            var reached = points.Where(point => point == serving || point.At.StartsWith(que, keys));
            WriteObject(reached.Select(point => new MemoryMount(store, point)), enumerateCollection: true);
        }
        else
        {
            WriteObject(ScriptWrappers.Of(MyInvocation.BoundParameters.ContainsKey(nameof(Que)) ? serving.Brain : brain));
        }
    }
}
