namespace RememberModule.Provider;

/// <summary>The drive that shows whichever store is the current one.</summary>
internal sealed class DefaultDrive(ProviderInfo provider) : PSDriveInfo(
    Drives.Default, provider, $"{Drives.Default}:{Path.DirectorySeparatorChar}", "The current store", credential: null);
