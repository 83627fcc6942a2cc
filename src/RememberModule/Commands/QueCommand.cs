using RememberModule.Completion;
using RememberModule.Conversion;

namespace RememberModule.Commands;

/// <summary>A command that works at one que.</summary>
public abstract class QueCommand : StoreCommand
{
    private protected QueCommand()
    {
    }

    [Parameter(Mandatory = true, Position = 0)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public virtual object? Que { get; set; } = Array.Empty<object>();

    private protected override object? Target => Que;

    private protected override void Process()
    {
        if (Ques.FromArgument(Que, MyInvocation.MyCommand.Name) is { } que)
        {
            Process(ChosenStore, que);
        }
    }

    private protected abstract void Process(MemoryStore store, Que que);

    private protected bool ShouldProcess(Que que) => ShouldProcess(que.ToString());
}

/// <summary>A command that takes its que and its store from piped entries too.</summary>
public abstract class EntryCommand : QueCommand
{
    private protected EntryCommand()
    {
    }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipelineByPropertyName = true)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    [Parameter(ValueFromPipelineByPropertyName = true)]
    [ValidateNotNull]
    public override MemoryStore? Store { get; set; }
}

/// <summary>A command that changes nothing, and so may be given no que, for the root.</summary>
public abstract class ReadCommand : EntryCommand
{
    private protected ReadCommand()
    {
    }

    [Parameter(Position = 0, ValueFromPipelineByPropertyName = true)]
    [ArgumentCompleter(typeof(QueCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();
}
