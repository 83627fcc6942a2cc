using RememberModule.Completion;

namespace RememberModule.Commands;

/// <summary>A command that moves a whole tree between a store and a file, in two stages that it shows as progress.</summary>
public abstract class TransferCommand : EntryCommand
{
    private protected TransferCommand()
    {
    }

    [Parameter(Mandatory = true, Position = 0)]
    public string Path { get; set; } = "";

    [Parameter(Position = 1, ValueFromPipelineByPropertyName = true)]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    private protected string File => FilePaths.Resolve(SessionState, Path);

    private protected void Transfer(string from, Func<Fact> read, string to, Action<Fact> write)
    {
        int id = GetHashCode() & int.MaxValue;
        var progress = new ProgressRecord(id, MyInvocation.MyCommand.Name, $"Reading {from}") { PercentComplete = 1 };
        WriteProgress(progress);
        var fact = read();
        progress.StatusDescription = $"Writing {to}";
        progress.PercentComplete = 50;
        WriteProgress(progress);
        write(fact);
        progress.RecordType = ProgressRecordType.Completed;
        WriteProgress(progress);
    }
}
