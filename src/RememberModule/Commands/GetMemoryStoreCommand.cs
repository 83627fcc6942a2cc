namespace RememberModule.Commands;

/// <summary>Gives the current store, or the default one and all named ones.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryStore")]
[OutputType(typeof(MemoryStore))]
public sealed class GetMemoryStoreCommand : StoreCommand
{
    [Parameter]
    public SwitchParameter List { get; set; }

    private protected override void Process()
    {
        if (List && Store is not null)
        {
            throw Errors.InvalidOption("-List gives the default store and the named ones. Leave out -Store.");
        }

        MemoryStore[] stores = List
            ? [DefaultStore.Get(SessionState), .. NamedStore.Names(SessionState).Select(Open)]
            : [ChosenStore];
        WriteObject(stores, enumerateCollection: true);
    }

    private MemoryStore Open(string name) => new(new NamedStore(name, defaults: null, new(), SessionState));
}
