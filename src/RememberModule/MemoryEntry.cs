using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Remember.Core.Brains;
using RememberModule.Conversion;
using RememberModule.Hosting;
using RememberModule.Provider;

namespace RememberModule;

/// <summary>A fact and where it is. Piped to a command, it supplies the que and the store.</summary>
public sealed class MemoryEntry
{
    private StrongBox<object?>? _value;

    internal MemoryEntry(MemoryStore store, Entry entry)
        : this(new Place(store, entry.Que), entry.Key, Node.Of(entry.Fact, entry.Deadline), entry.Fact)
    {
    }

    /// <param name="place">Where it is.</param>
    /// <param name="key">A map's key, a list's index, or null.</param>
    /// <param name="node">What it held when it was listed.</param>
    /// <param name="fact">All that it holds. Without this, a container is read when its value is first asked for.</param>
    internal MemoryEntry(Place place, object? key, Node node, Fact? fact = null)
    {
        Store = place.Store;
        Place = place.Que;
        Key = key;
        Node = node;
        Known = fact ?? node.Scalar;
    }

    /// <summary>The last key of the que, as text; empty for the root.</summary>
    public string Name => Place.IsRoot ? "" : Place.Last;

    /// <summary>A map's key, a list's index, or null for a scalar that was asked for by its own que.</summary>
    public object? Key { get; }

    public object? Value
    {
        get
        {
            _value ??= new(Values.From(Known ?? MethodCall.Run(Que, new Place(Store, Place).Read)));
            return _value.Value;
        }
    }

    [SuppressMessage("Performance", "CA1819", Justification = "Scripts use it as a que.")]
    public string[] Que => Place.ToArray();

    public MemoryStore Store { get; }

    /// <summary>When it goes, by its own deadline or a parent's, in local time.</summary>
    public DateTime? ExpiresAt =>
        Node.Deadline == Fact.Never ? null : DateTime.SpecifyKind(Node.Deadline, DateTimeKind.Utc).ToLocalTime();

    /// <summary>Its path, by which Get-Content, Remove-Item and the like take it from a pipeline.</summary>
    public string PSPath => $"{Drives.Qualifier}::{new Place(Store, Place).Path}";

    /// <summary>Its name as a path spells it.</summary>
    public string PSChildName => Place.IsRoot ? "" : KeyNames.Escape(Place.Last);

    /// <summary>Whether it is a map or a list.</summary>
    public bool PSIsContainer => Node.Kind != FactKind.Scalar;

    internal Que Place { get; }

    internal Node Node { get; }

    /// <summary>The fact, if showing it costs no read.</summary>
    internal Fact? Known { get; }

    public override string ToString() => Place.ToString();
}
