using RememberModule.Conversion;

namespace RememberModule;

/// <summary>A fact and where it is. Piped to a command, it supplies the que and the store.</summary>
public sealed class MemoryEntry
{
    private readonly Lazy<object?> _value;
    private readonly DateTime _deadline;

    internal MemoryEntry(MemoryStore store, Entry entry)
        : this(store, entry.Que, entry.Key, entry.Fact.Kind, entry.Deadline, () => entry.Fact)
    {
    }

    /// <param name="store">The store that it is in.</param>
    /// <param name="place">Its que.</param>
    /// <param name="key">A map's key, a list's index, or null.</param>
    /// <param name="kind">What it held when it was listed.</param>
    /// <param name="deadline">When it goes (UTC), or <see cref="Fact.Never"/>.</param>
    /// <param name="read">Gives the fact, when the value is first asked for.</param>
    internal MemoryEntry(MemoryStore store, Que place, object? key, FactKind kind, DateTime deadline, Func<Fact> read)
    {
        (Store, Place, Key, Kind, _deadline) = (store, place, key, kind, deadline);
        _value = new(() => Values.From(read()), LazyThreadSafetyMode.PublicationOnly);
    }

    /// <summary>The last key of the que, as text; empty for the root.</summary>
    public string Name => Place.IsRoot ? "" : Place.Last;

    /// <summary>A map's key, a list's index, or null for a scalar that was asked for by its own que.</summary>
    public object? Key { get; }

    public object? Value => _value.Value;

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1819", Justification = "Scripts use it as a que.")]
    public string[] Que => Place.ToArray();

    public MemoryStore Store { get; }

    /// <summary>When it goes, by its own deadline or a parent's, in local time.</summary>
    public DateTime? ExpiresAt => _deadline == Fact.Never ? null : DateTime.SpecifyKind(_deadline, DateTimeKind.Utc).ToLocalTime();

    internal Que Place { get; }

    internal FactKind Kind { get; }

    public override string ToString() => Place.ToString();
}
