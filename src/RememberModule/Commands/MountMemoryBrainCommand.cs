using System.Collections;

namespace RememberModule.Commands;

/// <summary>Makes a brain serve a que of a Hybrid store, in place of any mounted there.</summary>
[Cmdlet(VerbsData.Mount, "MemoryBrain", SupportsShouldProcess = true)]
public sealed class MountMemoryBrainCommand : QueCommand
{
    [Parameter(Mandatory = true, Position = 1)]
    [AllowEmptyString]
    [ArgumentCompleter(typeof(BrainCompleter))]
    public object Brain { get; set; } = "";

    [Parameter(Position = 2)]
    [ValidateNotNullOrEmpty]
    public string? Path { get; set; }

    [Parameter]
    public IDictionary? Option { get; set; }

    private protected override void Process(MemoryStore store, Que que)
    {
        var hybrid = store.Core.Hybrid;
        if (ShouldProcess(que))
        {
            hybrid.Mount(que, new BrainFactory(SessionState).Open(new BrainRequest(Brain, Path, Option), hybrid.Options));
        }
    }
}
