using System.Collections.Concurrent;

namespace RememberModule.Stores;

/// <summary>Where the default store and the named ones lie, and what they consist of. Making one touches nothing.</summary>
internal static class Homes
{
    public const string Temp = "temp";
    public const string Config = "config";
    private const string Variable = "REMEMBER_HOME";

    private static readonly ConcurrentDictionary<string, Brain> Temps = [];

    /// <summary>The folder or the server that the user has chosen, as they spelt it, or null.</summary>
    public static string? Chosen => Environment.GetEnvironmentVariable(Variable);

    /// <summary>A connection string in any form counts, so that a wrong one is refused and does not become a folder.</summary>
    public static bool IsServer(string? chosen)
    {
        // As in host=db, me@db/ops or db:5432/ops. A drive's name, as in C:\ or Temp:/, ends at its colon.
        string start = chosen?.Split('/', '\\')[0] ?? "";
        return chosen is not null
            && (chosen.Contains("://") || start.AsSpan().ContainsAny('=', '@') || start.TrimEnd(':').IndexOf(':') > 1
                || (chosen.Contains('=') && chosen.Contains(';'))
                || chosen.Contains("password=", StringComparison.OrdinalIgnoreCase)
                || (chosen.AsSpan().ContainsAny(':', '@') && chosen.StartsWith("postgres", StringComparison.OrdinalIgnoreCase)));
    }

    public static string Folder(string? chosen, SessionState session)
    {
        if (chosen is not null)
        {
            return !string.IsNullOrWhiteSpace(chosen) ? FilePaths.Resolve(session, chosen) : throw Errors.StoreUnavailable(
                $"$env:{Variable}",
                $"it is empty. Set it to a folder or a server, or for the usual folder remove it: Remove-Item env:{Variable}");
        }

        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return data.Length > 0
            ? Path.Join(data, "RememberModule")
            : throw Errors.StoreUnavailable(
                "the default store", $"this user has no data folder. Set $env:{Variable} to a folder.");
    }

    /// <summary>State at the root, settings at <c>config</c> and scratch space at <c>temp</c>.</summary>
    /// <param name="session">Where a relative path starts.</param>
    /// <param name="name">The store's name, or nothing for the default one.</param>
    /// <param name="options">Those of the brain at the root.</param>
    /// <param name="config">Gives the brain for the settings from the store that has the user's own, and their que in it.</param>
    public static HybridBrain Layout(
        string? chosen, SessionState session, string name, BrainOptions options, Func<Store, Que, Brain>? config = null)
    {
        Brain root;
        Brain? settings;
        if (IsServer(chosen))
        {
            root = Server(chosen!, name, options);
            settings = config?.Invoke(new Store(root), new Que(Config));
        }
        else
        {
            string folder = name is "" ? Folder(chosen, session) : Path.Join(Folder(chosen, session), "stores", name);
            options[BrainOptions.Path] = Path.Join(folder, "memory.db");
            root = BuiltInBrains.Sqlite(options);
            settings = BuiltInBrains.Yaml(new() { Inherited = options, [BrainOptions.Path] = Path.Join(folder, "config.yaml") });
            settings = config?.Invoke(new Store(settings), Que.Root) ?? settings;
        }

        options.RefuseUnknown(root.Name);
        var temp = name is "" ? new InMemoryBrain(new()) : Temps.GetOrAdd(root.Location!, _ => new InMemoryBrain(new()));
        MountPoint[] points = [new(Que.Root, root), new(new Que(Config), settings!), new(new Que(Temp), temp)];
        return new HybridBrain(
            Array.FindAll(points, point => point.Brain is not null), new() { [BrainOptions.ReadOnly] = root.ReadOnly });
    }

    /// <summary>The names of the named stores that have been written to.</summary>
    public static IEnumerable<string> Names(SessionState session)
    {
        if (IsServer(Chosen))
        {
            return DefaultStore.Get(session).Core.Mounts.All[0].Brain.Namespaces(Tx.Caller);
        }

        var folder = new DirectoryInfo(Path.Join(Folder(Chosen, session), "stores"));
        return folder.Exists ? folder.GetDirectories().Select(store => store.Name) : [];
    }

    private static Brain Server(string address, string name, BrainOptions options)
    {
        if (!address.StartsWith("postgresql://", StringComparison.Ordinal)
            && !address.StartsWith("postgres://", StringComparison.Ordinal))
        {
            throw Errors.StoreUnavailable(
                $"$env:{Variable}",
                "it looks like a connection string, but is not a URI such as postgresql://me@db:5432/ops. It is not shown, "
                + "because it may contain a password. If it is a folder, give its full path.");
        }

        // The same script must run on a file and on a server.
        options.Allow("Durability");
        (options["ConnectionString"], options["Namespace"], options.IsHome) = (address, name, true);
        return BuiltInBrains.Postgres(options);
    }
}
