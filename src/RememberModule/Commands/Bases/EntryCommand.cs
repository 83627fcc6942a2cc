namespace RememberModule.Commands;

/// <summary>A command that takes its que and its store from piped entries too.</summary>
public abstract class EntryCommand : QueCommand
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipelineByPropertyName = true)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    [Parameter(ValueFromPipelineByPropertyName = true)]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(StoreCompleter))]
    public override MemoryStore? Store { get; set; }
}
