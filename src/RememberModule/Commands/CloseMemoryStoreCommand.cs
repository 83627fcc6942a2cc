using RememberModule.Provider;

namespace RememberModule.Commands;

/// <summary>Closes a store and releases its files, connections and drives.</summary>
[Cmdlet(VerbsCommon.Close, "MemoryStore", SupportsShouldProcess = true)]
public sealed class CloseMemoryStoreCommand : StoreCommand
{
    [Parameter(Position = 0, ValueFromPipeline = true)]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(StoreCompleter))]
    public override MemoryStore? Store { get; set; }

    private protected override void Process()
    {
        var store = ChosenStore;
        if (!ShouldProcess(Printable.Text(store.ToString())))
        {
            return;
        }

        // Other scripts in the process share the default store, so it lets go of its files and stays usable.
        if (DefaultStore.Is(store))
        {
            store.Core.Brain.Release();
        }
        else if ((SessionState.Drive.Current as StoreDrive)?.Store == store)
        {
            throw Errors.InvalidOption(
                $"The location is on {SessionState.Drive.Current.Name}:, which would go with its store. "
                + "Leave the drive with Set-Location first.");
        }
        else
        {
            store.Core.Close();
            Drives.Drop(SessionState, store);
        }
    }
}
