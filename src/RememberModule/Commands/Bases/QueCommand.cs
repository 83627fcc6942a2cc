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

    private protected bool ShouldProcess(Que que) => ShouldProcess(Printable.Text(que));
}
