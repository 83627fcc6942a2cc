namespace RememberModule.Commands;

/// <summary>A command that works on the store it is given, or else on the current one.</summary>
public abstract class StoreCommand : MemoryCommand
{
    // An unset variable must not fall back to the user's real data.
    [Parameter]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(StoreCompleter))]
    public virtual MemoryStore? Store { get; set; }

    private protected MemoryStore ChosenStore => Store ?? CurrentStore.Get(SessionState, this);
}
