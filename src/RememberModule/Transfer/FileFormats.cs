using Remember.Core.Brains;
using RememberModule.Brains;

namespace RememberModule.Transfer;

/// <summary>What export and import share.</summary>
internal static class FileFormats
{
    /// <summary>The name of the brain that keeps such files, or else the extension.</summary>
    public static string Of(string path) => BuiltInBrains.ForFile(path) ?? Path.GetExtension(path).ToLowerInvariant();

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
