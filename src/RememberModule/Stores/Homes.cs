namespace RememberModule.Stores;

/// <summary>Where the default store and the named ones lie, and what they consist of.</summary>
internal static class Homes
{
    public const string Temp = "temp";

    private const string Variable = "REMEMBER_HOME";

    /// <summary>The folder that the user has chosen, as they spelt it, or null.</summary>
    public static string? Chosen => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } home ? home : null;

    public static string Folder(string? chosen, SessionState session)
    {
        if (chosen is not null)
        {
            return FilePaths.Resolve(session, chosen);
        }

        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return data.Length > 0
            ? Path.Join(data, "RememberModule")
            : throw Errors.StoreUnavailable(
                "the default store", $"this user has no data folder. Set $env:{Variable} to a folder.");
    }

    /// <summary>State at the root, settings at <c>config</c> and scratch space at <c>temp</c>. No file is touched.</summary>
    /// <param name="folder">Where the files go.</param>
    /// <param name="config">Gives the brain for the settings from that of the user's file.</param>
    public static HybridBrain Layout(string folder, Func<Brain, Brain> config)
    {
        BrainOptions File(string name) => new() { [BrainOptions.Path] = Path.Join(folder, name) };
        MountPoint[] points =
        [
            new(Que.Root, BuiltInBrains.Sqlite(File("memory.db"))),
            new(new Que("config"), config(BuiltInBrains.Yaml(File("config.yaml")))),
            new(new Que(Temp), new InMemoryBrain(new BrainOptions())),
        ];
        return new HybridBrain(points, new BrainOptions());
    }
}
