using System.Globalization;

namespace Remember.Core.Brains;

/// <summary>
/// The options that a brain is opened with. A brain's constructor asks for each one that it knows, and
/// <see cref="RefuseUnknown"/> then has the list, so no brain states its options twice.
/// </summary>
internal sealed class BrainOptions
{
    public const string Path = nameof(Path);
    public const string ReadOnly = nameof(ReadOnly);
    public const string Timeout = nameof(Timeout);
    public const string CaseSensitive = nameof(CaseSensitive);
    public const string History = nameof(History);

    private readonly Dictionary<string, object?> _given = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _known = [];

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>The options of the brain that this one is part of. Its timeout and case rule apply unless given here.</summary>
    public BrainOptions? Inherited { get; init; }

    /// <summary>Whether the brain holds the default store or a named one, which has a history by default.</summary>
    public bool IsHome { get; set; }

    public IReadOnlyDictionary<string, object?> Given => _given;

    public object? this[string name]
    {
        get
        {
            _known.Add(name);
            return Look(name);
        }

        set => _given[name] = value;
    }

    public bool? Flag(string name) => this[name] switch
    {
        null => null,
        bool flag => flag,
        int number and (0 or 1) => number == 1,
        string text when bool.TryParse(text, out bool flag) => flag,
        var other => throw Errors.InvalidOption($"The option {name} cannot be '{other}'. Give $true or $false."),
    };

    public string? Text(string name) => this[name] is { } value ? Convert.ToString(value, CultureInfo.InvariantCulture) : null;

    public TimeSpan? Duration(string name) => this[name] is { } value ? Durations.Parse(value, $"The option {name}") : null;

    /// <summary>One of a few words, spelt as in <paramref name="choices"/>; the first if none was given.</summary>
    public string Choice(string name, params string[] choices)
    {
        string text = Text(name) ?? choices[0];
        return Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Errors.InvalidOption($"The option {name} cannot be '{text}'. Give {string.Join(" or ", choices)}.");
    }

    /// <summary>The full path of the file that a brain cannot do without.</summary>
    public string File(string brain) => Text(Path) is { Length: > 0 } path
        ? System.IO.Path.GetFullPath(path)
        : throw Errors.InvalidOption($"The {brain} brain needs the path of its file, as in: New-MemoryStore {brain} <path>");

    public BrainOptions Copy()
    {
        var copy = new BrainOptions { Time = Time, Inherited = Inherited };
        copy._known.AddRange(_known);
        foreach (var (name, value) in _given)
        {
            copy[name] = value;
        }

        return copy;
    }

    /// <summary>Makes options known without reading them, for those that something else will apply.</summary>
    public void Allow(params ReadOnlySpan<string> names) => _known.AddRange(names);

    public void RefuseUnknown(string brain)
    {
        foreach (string name in _given.Keys)
        {
            if (!_known.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                // Those of the history come last, after those that say what is opened and how.
                var names = _known.Distinct().Order().OrderBy(one => one.StartsWith(History, StringComparison.Ordinal));
                string known = string.Join(", ", names);
                throw Errors.InvalidOption($"The {brain} brain has no option {Quoting.Key(name)}. It knows {known}.");
            }
        }
    }

    private object? Look(string name)
    {
        if (_given.TryGetValue(name, out object? value))
        {
            return value;
        }

        return name is Timeout or CaseSensitive ? Inherited?.Look(name) : null;
    }
}
