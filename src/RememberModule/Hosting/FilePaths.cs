namespace RememberModule.Hosting;

/// <summary>Resolves the path of a file as PowerShell would, taking it literally.</summary>
internal static class FilePaths
{
    /// <summary>From a location that is no folder, such as Memory:, a relative path starts at the last folder visited.</summary>
    public static string Resolve(SessionState session, string path)
    {
        var paths = session.Path;
        try
        {
            string resolved = paths.GetUnresolvedProviderPathFromPSPath(Anchored(paths, path), out var provider, out _);
            return provider.Name == "FileSystem" && path.Length > 0
                ? Path.GetFullPath(resolved)
                : throw Errors.InvalidOption($"'{path}' is not the path of a file. Give one on the file system.");
        }
        catch (Exception error) when (error is SessionStateException or ArgumentException or ProviderInvocationException)
        {
            throw Errors.InvalidOption($"'{path}' is not the path of a file: {error.Message}");
        }
    }

    private static string Anchored(PathIntrinsics paths, string path)
    {
        if (path.Length == 0 || paths.CurrentLocation.Provider.Name == "FileSystem"
            || paths.IsProviderQualified(path) || paths.IsPSAbsolute(path, out _))
        {
            return path;
        }

        // On Windows, \dir\x and \\server\share\x name no drive, so PowerShell would look for them on the current one.
        string full = path.StartsWith('~') ? path : Path.GetFullPath(path, paths.CurrentFileSystemLocation.ProviderPath);
        return $"FileSystem::{full}";
    }
}
