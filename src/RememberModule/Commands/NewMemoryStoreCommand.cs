using System.Collections;
using System.Diagnostics.CodeAnalysis;
using RememberModule.Brains;
using RememberModule.Completion;
using RememberModule.Provider;

namespace RememberModule.Commands;

/// <summary>Opens a store on a brain.</summary>
[Cmdlet(VerbsCommon.New, "MemoryStore")]
[OutputType(typeof(MemoryStore))]
public sealed class NewMemoryStoreCommand : MemoryCommand
{
    [Parameter(Mandatory = true, Position = 0)]
    [AllowEmptyString]
    [ArgumentCompleter(typeof(BrainCompleter))]
    public object Brain { get; set; } = "";

    [Parameter(Position = 1)]
    [ValidateNotNullOrEmpty]
    public string? Path { get; set; }

    [Parameter]
    public IDictionary? Option { get; set; }

    [Parameter]
    [SuppressMessage("Performance", "CA1819", Justification = "A parameter that takes several.")]
    public IDictionary[]? Mount { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Drive { get; set; }

    private protected override object Target => Path ?? Brain;

    private protected override bool FailuresTerminate => true;

    private protected override void Process() => WriteObject(Drive is null ? Open() : Drives.Add(SessionState, Drive, Open));

    private MemoryStore Open() => new(new BrainFactory(SessionState).Open(new BrainRequest(Brain, Path, Option, Mount)));
}
