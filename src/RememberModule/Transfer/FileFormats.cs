namespace RememberModule.Transfer;

/// <summary>What export and import share.</summary>
internal static class FileFormats
{
    /// <summary>The name of the brain that reads such files, or else the extension. JSON is streamed without one.</summary>
    public static string Of(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".json" or ".jsonc" => ".json",
        var extension => BuiltInBrains.ForFile(path) ?? extension,
    };

    /// <summary>Uses a file as a store, and then lets go of it.</summary>
    public static void Use(Brain brain, Action<Store> use)
    {
        try
        {
            use(new Store(brain));
        }
        finally
        {
            brain.Release();
        }
    }
}
