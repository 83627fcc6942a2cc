using RememberModule.Hints;

namespace RememberModule.Commands;

/// <summary>A command that works at one que.</summary>
public abstract class QueCommand : StoreCommand
{
    [Parameter(Mandatory = true, Position = 0)]
    [AllowNull, AllowEmptyString, AllowEmptyCollection]
    [ArgumentCompleter(typeof(QueCompleter))]
    public virtual object? Que { get; set; } = Array.Empty<object>();

    private protected override object? Target => Que;

    /// <summary>Whether it does nothing where nothing is, so that a mistyped que would go unnoticed.</summary>
    private protected virtual bool ExpectsFact => false;

    private protected override void Process()
    {
        var (que, store) = (Ques.OfCommand(Que), ChosenStore);
        if (ExpectsFact)
        {
            PromptHints.ForQue(MyInvocation, store.Core, que);
        }

        Process(store, que);
    }

    private protected abstract void Process(MemoryStore store, Que que);

    private protected bool ShouldProcess(Que que) => ShouldProcess(Printable.Text(que));
}
