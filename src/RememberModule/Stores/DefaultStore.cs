using Remember.Core.Brains;
using Remember.Core.Composites;
using Remember.Core.InMemory;
using Remember.Core.Options;
using RememberModule.Brains;

namespace RememberModule.Stores;

/// <summary>The store that needs no set-up, one for the process. Making it touches no file.</summary>
internal static class DefaultStore
{
    private const string HomeVariable = "REMEMBER_HOME";

    private static readonly object Making = new();
    private static volatile Made? s_made;

    /// <summary>It follows the variable, so a test that sets that after the default has been used is still safe.</summary>
    public static MemoryStore Get(Func<string, string> resolvePath)
    {
        string? home = Environment.GetEnvironmentVariable(HomeVariable);
        if (s_made is { } made && made.Home == home)
        {
            return made.Store;
        }

        lock (Making)
        {
            if (s_made is null || s_made.Home != home)
            {
                s_made?.Store.Core.Brain.Release();
                s_made = new Made(home, Make(string.IsNullOrEmpty(home) ? DataFolder() : resolvePath(home)));
            }

            return s_made.Store;
        }
    }

    public static bool Is(MemoryStore store) => s_made?.Store == store;

    private static MemoryStore Make(string folder)
    {
        BrainOptions File(string name) => new() { [BrainOptions.Path] = Path.Join(folder, name) };

        MountPoint[] points =
        [
            new(Que.Root, BuiltInBrains.Sqlite(File("memory.db"))),
            new(new Que("config"), BuiltInBrains.Yaml(File("config.yaml"))),
            new(new Que("temp"), new InMemoryBrain(new BrainOptions())),
        ];
        return new MemoryStore(new HybridBrain(points, new BrainOptions()));
    }

    private static string DataFolder()
    {
        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return data.Length > 0
            ? Path.Join(data, "RememberModule")
            : throw Errors.StoreUnavailable(
                "the default store", $"this user has no data folder. Set $env:{HomeVariable} to a folder.");
    }

    private sealed class Made(string? home, MemoryStore store)
    {
        public string? Home => home;

        public MemoryStore Store => store;
    }
}
