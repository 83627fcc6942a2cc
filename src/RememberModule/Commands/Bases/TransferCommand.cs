namespace RememberModule.Commands;

/// <summary>A command that moves a whole tree between a store and a file.</summary>
public abstract class TransferCommand : EntryCommand
{
    [Parameter(Mandatory = true, Position = 0)]
    public string Path { get; set; } = "";

    [Parameter(Position = 1, ValueFromPipelineByPropertyName = true)]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    private protected string File => FilePaths.Resolve(SessionState, Path);
}
