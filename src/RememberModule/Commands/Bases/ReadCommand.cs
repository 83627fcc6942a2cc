namespace RememberModule.Commands;

/// <summary>A command that changes nothing, and so may be given no que, for the root.</summary>
public abstract class ReadCommand : EntryCommand
{
    [Parameter(Position = 0, ValueFromPipelineByPropertyName = true)]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    private protected override bool ExpectsFact => true;
}
