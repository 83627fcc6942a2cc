using System.Collections;
using RememberModule.Provider;
using RememberModule.Transfer;

namespace RememberModule.Commands;

/// <summary>Opens a store on a brain, or a tool's own store by its name.</summary>
[Cmdlet(VerbsCommon.New, "MemoryStore", DefaultParameterSetName = nameof(Brain))]
[OutputType(typeof(MemoryStore))]
public sealed class NewMemoryStoreCommand : MemoryCommand
{
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Brain))]
    [AllowEmptyString]
    [ArgumentCompleter(typeof(BrainCompleter))]
    public object Brain { get; set; } = "";

    [Parameter(Position = 1, ParameterSetName = nameof(Brain))]
    [ValidateNotNullOrEmpty]
    public string? Path { get; set; }

    [Parameter]
    public IDictionary? Option { get; set; }

    [Parameter(ParameterSetName = nameof(Brain))]
    public IDictionary[]? Mount { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Name))]
    public string? Name { get; set; }

    [Parameter(ParameterSetName = nameof(Name))]
    [ValidateNotNull]
    public object? Default { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Drive { get; set; }

    private protected override object Target => Name ?? Path ?? Brain;

    private protected override void Process() => WriteObject(Drive is null ? Open() : Drives.Add(SessionState, Drive, Open));

    private MemoryStore Open() => Name is null
        ? new(new BrainFactory(SessionState).Open(new BrainRequest(Brain, Path, Option, Mount)))
        : new(new NamedStore(
            Name,
            Default is null ? null : DefaultSettings.From(Default, SessionState),
            BrainRequest.ReadOptions(Option, inherited: null),
            SessionState));
}
