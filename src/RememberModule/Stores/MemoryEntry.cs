using System.Dynamic;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace RememberModule;

/// <summary>
/// A fact and where it is. Piped to a command, it supplies the que and the store. The keys of its map read as properties.
/// </summary>
public sealed class MemoryEntry : IMemoryLine, IEntry, IDynamicMetaObjectProvider
{
    private StrongBox<object?>? _value;

    internal MemoryEntry(MemoryStore store, Entry entry)
        : this(new Location(store, entry.Que), entry.Key, Node.Of(entry.Fact, entry.Deadline), entry.Fact)
    {
    }

    /// <param name="key">A map's key, a list's index, or null.</param>
    /// <param name="node">What it held when it was listed.</param>
    /// <param name="fact">All that it holds. Without this, a container is read when its value is first asked for.</param>
    internal MemoryEntry(Location location, object? key, Node node, Fact? fact = null)
    {
        Store = location.Store;
        At = location.Que;
        Key = key;
        Node = node;
        Known = fact ?? node.Scalar;
        if (Known is null || Envelope.IsIn(Known))
        {
            PlainListing.ShowOnly(this, nameof(Name), nameof(Que), nameof(IsProtected), nameof(ExpiresAt));
        }
    }

    /// <summary>The last key of the que, as text; empty for the root.</summary>
    public string Name => At.IsRoot ? "" : At.Last;

    /// <summary>A map's key, a list's index, or null for a scalar that was asked for by its own que.</summary>
    public object? Key { get; }

    public object? Value => (_value ??= new(MethodCall.Get(At, () => ScriptValue.From(Whole, At)))).Value;

    /// <summary>Whether the value itself is stored encrypted.</summary>
    public bool IsProtected => Envelope.Is(Node.Scalar);

    public MemoryQue Que => new(At);

    public MemoryStore Store { get; }

    /// <summary>When it goes, by its own deadline or a parent's, in local time.</summary>
    public DateTime? ExpiresAt =>
        Node.Deadline == Fact.Never ? null : DateTime.SpecifyKind(Node.Deadline, DateTimeKind.Utc).ToLocalTime();

    /// <summary>Its path, by which Get-Content, Remove-Item and the like take it from a pipeline.</summary>
    public string PSPath => $"{DrivePaths.Qualifier}::{new Location(Store, At).Path}";

    /// <summary>Its name as a path spells it.</summary>
    public string PSChildName => At.IsRoot ? "" : KeyNames.Escape(At.Last);

    /// <summary>Whether it is a map or a list.</summary>
    public bool PSIsContainer => Node.Kind != FactKind.Scalar;

    internal Que At { get; }

    internal Node Node { get; }

    /// <summary>The fact, if showing it costs no read.</summary>
    internal Fact? Known { get; private set; }

    /// <summary>The element of a list that it is, or is inside.</summary>
    internal ListedElement? Element { get; init; }

    private Fact Whole => Known ??= new Location(Store, At).Read();

    Fact IEntry.Fact => Whole;

    public override string ToString() => Printable.Whole(At);

    /// <summary>Its <see cref="Element"/>, unless a command was given another que or store beside the entry.</summary>
    internal ListedElement? ElementAt(MemoryStore store, Que que) =>
        Store == store && At.Matches(que, StringComparer.Ordinal) ? Element : null;

    DynamicMetaObject IDynamicMetaObjectProvider.GetMetaObject(Expression parameter) =>
        new ExtraProperties<MemoryEntry>(parameter, this, TryReadKey, nameof(Value));

    private static bool TryReadKey(MemoryEntry entry, string key, out object? value)
    {
        object? found = null;
        bool isFound = entry.Node.Kind != FactKind.List
            && MethodCall.Get(entry.At, () => Records.TryRead(entry.Whole, entry.At, key, out found));
        value = found;
        return isFound;
    }
}
