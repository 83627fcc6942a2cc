namespace RememberModule.Commands;

/// <summary>Takes a mount out of a Hybrid store. What its brain holds is not touched.</summary>
[Cmdlet(VerbsData.Dismount, "MemoryBrain", SupportsShouldProcess = true)]
[OutputType(typeof(bool))]
public sealed class DismountMemoryBrainCommand : EntryCommand
{
    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        var hybrid = store.Core.Hybrid;
        if (!ShouldProcess(que))
        {
            return;
        }

        bool wasMounted = hybrid.Dismount(que);
        if (PassThru)
        {
            WriteObject(wasMounted);
        }
    }
}
