namespace RememberModule.Stores;

/// <summary>The brains that come with the module.</summary>
internal static class BuiltInBrains
{
    public static IReadOnlyList<string> Names =>
        ["Memory", "Sqlite", "Yaml", "Hybrid", "Runspace", "Flat", "Postgres", "Layered"];

    /// <summary>The proper name for a name or alias in any case, or null.</summary>
    public static string? Named(string name) => name.ToUpperInvariant() switch
    {
        "DBM" => "Sqlite",
        "POE" => "Runspace",
        _ => Names.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)),
    };

    /// <summary>The name of the brain that a file's extension stands for, or null.</summary>
    public static string? ForFile(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".DB" or ".SQLITE" or ".SQLITE3" => "Sqlite",
        ".YAML" or ".YML" or ".JSON" or ".JSONC" => "Yaml",
        _ => null,
    };

    public static Brain Sqlite(BrainOptions options) => Load<Brain>("Remember.Sqlite.SqliteBrain", "Sqlite", options);

    public static Brain Yaml(BrainOptions options) => Load<Brain>("Remember.Yaml.YamlFileBrain", "Yaml", options);

    public static Brain Postgres(BrainOptions options)
    {
        if (options.Given.GetValueOrDefault("Credential") is PSCredential credential)
        {
            // GetNetworkCredential would split a name such as admin@example into a user and a domain.
            options["Credential"] = new System.Net.NetworkCredential(credential.UserName, credential.Password);
        }

        return Load<Brain>("Remember.Postgres.PostgresBrain", "Postgres", options);
    }

    public static Brain Flat(BrainOptions options)
    {
        var source = options.Given.ContainsKey(BrainOptions.Path)
            ? Load<IFlatSource>("Remember.Sqlite.SqliteFlatSource", "Flat", options)
            : new DictionarySource(options);
        return new FlatBrain(source, options);
    }

    public static Brain Layered(BrainOptions options)
    {
        object? given = options["Layers"];
        var layers = (LanguagePrimitives.GetEnumerable(given)?.Cast<object?>() ?? [given])
            .Select(layer => (Ques.Unwrap(layer) as IHasStore)?.Store)
            .ToList();
        return layers.Count > 0 && !layers.Contains(null)
            ? new LayeredBrain(layers!, options)
            : throw Errors.InvalidOption("The Layered brain needs the option Layers, with stores from New-MemoryStore.");
    }

    public static Brain Environment(string prefix, Fact defaults, Func<ICaller, Fact?> beneath) =>
        new EnvironmentBrain(prefix, defaults, Load<IYamlValues>("Remember.Yaml.YamlValues", "Yaml"), beneath);

    private static T Load<T>(string typeName, string brain, params object[] arguments)
    {
        try
        {
            return BackEnds.Create<T>(typeName, arguments);
        }
        catch (Exception error) when (BrainTypes.IsLoadFailure(error))
        {
            throw Errors.BrainNotInstalled(brain, error);
        }
    }
}

/// <summary>An open store, which a script may give wherever a brain or a layer is asked for.</summary>
internal interface IHasStore
{
    Store Store { get; }
}
