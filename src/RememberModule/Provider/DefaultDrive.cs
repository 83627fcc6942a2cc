namespace RememberModule.Provider;

/// <summary>The drive that shows whichever store is the current one.</summary>
internal sealed class DefaultDrive(ProviderInfo provider) : PSDriveInfo(
    DrivePaths.Default, provider, $"{DrivePaths.Default}:{Path.DirectorySeparatorChar}", "The current store", credential: null);
