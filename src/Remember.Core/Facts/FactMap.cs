using System.Collections.Immutable;

namespace Remember.Core.Facts;

/// <summary>
/// An immutable map that keeps insertion order and each key's first spelling. It is an array of pairs, which is the
/// cheapest thing to build and to read whole, until a large one is changed; from then on it is a persistent index.
/// </summary>
internal sealed class FactMap : Fact
{
    /// <summary>Up to this many pairs, as in most records, searching and copying an array beats making an index.</summary>
    private const int Small = 32;

    private static readonly FactMap EmptyIgnoringCase = new([], caseSensitive: false);
    private static readonly FactMap EmptyMatchingCase = new([], caseSensitive: true);

    private readonly Summary _summary;
    private readonly long _nextOrder;

    // At least one of the first two is set. The rest are filled in on demand; threads that race compute the same.
    private Pair[]? _pairs;
    private ImmutableDictionary<string, Slot>? _slots;
    private Dictionary<string, Fact>? _lookup;
    private ImmutableSortedSet<(long Order, string Key)>? _places;

    /// <summary>Takes over pairs whose keys are known to differ. <see cref="Build"/> is for any others.</summary>
    public FactMap(Pair[] pairs, bool caseSensitive, string? typeName = null)
    {
        _pairs = pairs;
        _nextOrder = pairs.Length;
        CaseSensitive = caseSensitive;
        TypeName = typeName;
        var summary = new Summary(caseSensitive ? Traits.CaseSensitiveMap : Traits.CaseInsensitiveMap, Never);
        foreach (var (key, child) in pairs)
        {
            summary = summary.Including(key, child);
        }

        _summary = summary;
    }

    /// <summary>A large map without some of its slots, and with another.</summary>
    private FactMap(FactMap old, ReadOnlySpan<Slot> removed, Slot? added)
    {
        (_slots, _places, _summary) = (old.Slots, old._places, old._summary);
        foreach (var slot in removed)
        {
            _slots = slot.Key == added?.Key ? _slots : _slots.Remove(slot.Key);
            _places = _places?.Remove(slot.Place);
            _summary = _summary.Excluding(slot.Key, slot.Value);
        }

        if (added is not null)
        {
            _slots = _slots.SetItem(added.Key, added);
            _places = _places?.Add(added.Place);
            _summary = _summary.Including(added.Key, added.Value);
        }

        _nextOrder = old._nextOrder + 1;
        CaseSensitive = old.CaseSensitive;
        TypeName = old.TypeName;
    }

    public bool CaseSensitive { get; }

    /// <summary>Null for a plain map. For an object's properties, its type names, one a line, or empty for none.</summary>
    public string? TypeName { get; }

    /// <summary>Whether the order of the keys is an accident, as a hashtable's is, so that a brain may prefer its own.</summary>
    public bool AnyOrder { get; private init; }

    public int Count => _pairs?.Length ?? _slots!.Count;

    public override FactKind Kind => FactKind.Map;

    public override Summary Summary =>
        (AnyOrder ? _summary with { Traits = _summary.Traits | Traits.AnyOrder } : _summary).Until(Deadline);

    public override IReadOnlyList<Pair> Children => Pairs;

    public override IEnumerable<Pair> Unordered => _pairs ?? _slots!.Values.Select(slot => slot.Pair);

    private StringComparer Keys => KeyRule.Comparer(CaseSensitive);

    private Pair[] Pairs => _pairs ??= InOrder(_slots!);

    private ImmutableDictionary<string, Slot> Slots => _slots ??= Index(_pairs!, Keys);

    public static FactMap Empty(bool caseSensitive = false) => caseSensitive ? EmptyMatchingCase : EmptyIgnoringCase;

    /// <summary>The map of these pairs, or null with the key that repeats an earlier one under the case rule.</summary>
    public static FactMap? Build(Pair[] pairs, bool caseSensitive, string? typeName, out string? repeated, bool anyOrder = false)
    {
        var keys = KeyRule.Comparer(caseSensitive);
        var lookup = pairs.Length > Small ? new Dictionary<string, Fact>(pairs.Length, keys) : null;
        for (int i = 0; i < pairs.Length; i++)
        {
            repeated = pairs[i].Key;
            bool isNew = lookup is null ? IndexOf(pairs, repeated, keys) == i : lookup.TryAdd(repeated, pairs[i].Value);
            if (!isNew)
            {
                return null;
            }
        }

        repeated = null;
        return new FactMap(pairs, caseSensitive, typeName) { _lookup = lookup, AnyOrder = anyOrder };
    }

    /// <summary>A map that ignores case unless its keys need it not to. The brain that gets it may refuse that.</summary>
    public static FactMap? OfAnyCase(Pair[] pairs, string? typeName, out string? repeated, bool anyOrder = false) =>
        Build(pairs, caseSensitive: false, typeName, out repeated, anyOrder)
        ?? Build(pairs, caseSensitive: true, typeName, out repeated, anyOrder);

    /// <summary>The <see cref="Children"/>, for a loop that runs for each field of a large write.</summary>
    public ReadOnlySpan<Pair> AsSpan() => Pairs;

    public override Fact? Child(string key)
    {
        if (_slots is { } slots)
        {
            return slots.TryGetValue(key, out var slot) ? slot.Value : null;
        }

        if (_pairs!.Length > Small)
        {
            _lookup ??= _pairs.ToDictionary(pair => pair.Key, pair => pair.Value, Keys);
            return _lookup.TryGetValue(key, out var fact) ? fact : null;
        }

        int index = IndexOf(_pairs, key, Keys);
        return index < 0 ? null : _pairs[index].Value;
    }

    /// <summary>A key that differs from an earlier one only in case, or null if there is none.</summary>
    public string? CaseTwin() =>
        CaseSensitive && Build(Pairs, caseSensitive: false, typeName: null, out string? twin) is null ? twin : null;

    /// <summary>A key as it was first written, or null if the map does not have it.</summary>
    public string? Spelling(string key)
    {
        if (Count > Small)
        {
            return Slots.TryGetValue(key, out var slot) ? slot.Key : null;
        }

        int index = IndexOf(Pairs, key, Keys);
        return index < 0 ? null : Pairs[index].Key;
    }

    public override FactMap With(string key, Fact child)
    {
        if (Count > Small)
        {
            return Successor(Slots.TryGetValue(key, out var old)
                ? new FactMap(this, [old], old with { Value = child })
                : new FactMap(this, [], new Slot(_nextOrder, key, child)));
        }

        int index = IndexOf(Pairs, key, Keys);
        if (index < 0)
        {
            return Holding([.. Pairs, new(key, child)]);
        }

        var pairs = Pairs.AsSpan().ToArray();
        pairs[index] = new(pairs[index].Key, child);
        return Holding(pairs);
    }

    public override FactMap Without(IReadOnlyCollection<string> keys) => Count <= Small
        ? Select((key, child) => keys.Contains(key, Keys) ? null : child)
        : Successor(new FactMap(this, [.. keys.Distinct(Keys).Select(Slots.GetValueOrDefault).OfType<Slot>()], added: null));

    /// <summary>This map with one of its keys changed in its place. No other child may have the new key.</summary>
    public FactMap Renamed(string from, string to) => Count <= Small
        ? Holding([.. Pairs.Select(pair => Keys.Equals(pair.Key, from) ? new(to, pair.Value) : pair)])
        : Successor(new FactMap(this, [Slots[from]], Slots[from] with { Key = to }));

    /// <summary>The pair with one of its keys, and then those before it, nearest first.</summary>
    public IEnumerable<Pair> BackFrom(string key)
    {
        if (Count <= Small)
        {
            return Pairs.Take(IndexOf(Pairs, key, Keys) + 1).Reverse();
        }

        var places = _places ??= [.. Slots.Values.Select(slot => slot.Place)];
        int index = places.IndexOf(Slots[key].Place);
        return Enumerable.Range(0, index + 1).Select(back => Slots[places[index - back].Key].Pair);
    }

    public override FactMap Select(Func<string, Fact, Fact?> change)
    {
        var kept = new List<Pair>(Count);
        foreach (var (key, child) in Pairs)
        {
            if (change(key, child) is { } changed)
            {
                kept.Add(new(key, changed));
            }
        }

        return Holding([.. kept]);
    }

    public override FactMap Holding(Pair[] children) =>
        Successor(new FactMap(children, CaseSensitive, TypeName) { AnyOrder = AnyOrder });

    public override bool SameAs(Fact other) => ReferenceEquals(this, other)
        || (other is FactMap map && map.Count == Count && map.TypeName == TypeName && AreSame(Pairs, map.Pairs));

    private static bool AreSame(Pair[] pairs, Pair[] others)
    {
        for (int i = 0; i < pairs.Length; i++)
        {
            if (pairs[i].Key != others[i].Key || !pairs[i].Value.SameAs(others[i].Value))
            {
                return false;
            }
        }

        return true;
    }

    private static int IndexOf(Pair[] pairs, string key, StringComparer keys)
    {
        for (int i = 0; i < pairs.Length; i++)
        {
            if (pairs[i].Key.Length == key.Length && keys.Equals(pairs[i].Key, key))
            {
                return i;
            }
        }

        return -1;
    }

    private static Pair[] InOrder(ImmutableDictionary<string, Slot> slots) =>
        [.. slots.Values.OrderBy(slot => slot.Order).Select(slot => slot.Pair)];

    private static ImmutableDictionary<string, Slot> Index(Pair[] pairs, StringComparer keys) => ImmutableDictionary.CreateRange(
        keys, pairs.Select((pair, order) => KeyValuePair.Create(pair.Key, new Slot(order, pair.Key, pair.Value))));

    private sealed record Slot(long Order, string Key, Fact Value)
    {
        public (long Order, string Key) Place => (Order, Key);

        public Pair Pair => new(Key, Value);
    }
}
