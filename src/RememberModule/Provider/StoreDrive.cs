namespace RememberModule.Provider;

/// <summary>A drive that shows one store for good.</summary>
internal sealed class StoreDrive(PSDriveInfo asked, Location top) : PSDriveInfo(
    asked.Name,
    asked.Provider,
    DrivePaths.Join(top.Path, ""),
    string.IsNullOrEmpty(asked.Description) ? top.Store.ToString() : asked.Description,
    credential: null,
    displayRoot: top.Core.Brain.Location ?? top.Core.Brain.Name)
{
    private readonly Location _top = top;

    public MemoryStore Store => _top.Store;

    /// <summary>Whether the store was opened for this drive, so that no script has it to close.</summary>
    internal bool OpenedStore { get; init; }

    internal StoreDrive For(ProviderInfo provider) =>
        new(new PSDriveInfo(Name, provider, Root, Description, credential: null), _top) { OpenedStore = OpenedStore };
}

/// <summary>The drive that shows whichever store is the current one.</summary>
internal sealed class DefaultDrive(ProviderInfo provider) : PSDriveInfo(
    DrivePaths.Default, provider, $"{DrivePaths.Default}:{Path.DirectorySeparatorChar}", "The current store", credential: null);
