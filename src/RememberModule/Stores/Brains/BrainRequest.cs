using System.Collections;

namespace RememberModule.Stores;

/// <summary>A brain as a script asked for it.</summary>
/// <param name="Brain">A name, a type or an instance.</param>
/// <param name="Path">Its file, not yet resolved.</param>
/// <param name="Mounts">For a Hybrid, the rows of its table.</param>
internal sealed record BrainRequest(object? Brain, string? Path = null, IDictionary? Option = null, IDictionary[]? Mounts = null)
{
    private static readonly string[] MountKeys = ["Que", "Brain", "Path", "Option", "Mount"];

    public static BrainOptions ReadOptions(IDictionary? given, BrainOptions? inherited)
    {
        var options = new BrainOptions { Inherited = inherited };
        foreach (object key in given?.Keys ?? Array.Empty<object>())
        {
            string name = Ques.KeyText(key);
            options[name] = Ques.Unwrap(given![key]) switch
            {
                SwitchParameter flag => flag.IsPresent,
                PSCustomObject => given[key],
                decimal => Ques.AsTyped(given[key]),
                var value => value,
            };
        }

        return options;
    }

    /// <summary>Reads one row of -Mount.</summary>
    public static (Que At, BrainRequest Request) ReadMount(IDictionary row)
    {
        var given = ReadOptions(row, inherited: null).Given;
        if (given.Keys.Except(MountKeys, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw Errors.InvalidMount($"A mount has no key {Quoting.Key(unknown)}. It takes {string.Join(", ", MountKeys)}.");
        }

        if (given.GetValueOrDefault("Brain") is not { } brain || given.GetValueOrDefault("Que") is not { } que)
        {
            throw Errors.InvalidMount(
                "Each mount needs a Que and a Brain, as in @{ Que = 'config'; Brain = 'Yaml'; Path = 'config.yaml' }.");
        }

        string? path = given.GetValueOrDefault("Path")?.ToString();
        var request = new BrainRequest(brain, path, As<IDictionary>(given, "Option"), As<IDictionary[]>(given, "Mount"));
        return (Ques.OfCommand(que), request);
    }

    public static T? As<T>(IReadOnlyDictionary<string, object?> given, string name)
        where T : class => LanguagePrimitives.TryConvertTo<T>(given.GetValueOrDefault(name), out var value)
            ? value
            : throw Errors.InvalidOption($"{name} cannot be '{given[name]}'. Give a hashtable.");
}
