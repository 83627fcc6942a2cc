using System.Collections;
using System.Diagnostics.CodeAnalysis;
using RememberModule.Conversion;

namespace RememberModule;

/// <summary>
/// A recalled map: a <see cref="Hashtable"/>, so that it splats and binds as one, that keeps its order and turns keys
/// into text, so that <c>$jobs[42]</c> is job 42. It is a copy; changing it changes no store.
/// </summary>
[SuppressMessage("Design", "CA1010", Justification = "PowerShell would treat a generic dictionary differently from a hashtable.")]
[SuppressMessage("Naming", "CA1710", Justification = "Map is the word that the manual uses.")]
public sealed class MemoryMap : Hashtable, IEnumerable
{
    private const int SearchedInOrder = 8;

    private readonly StringComparer _keys;

    // A removed pair leaves a gap, with a null key, so that the places in the index stay right.
    private readonly List<(string? Key, object? Value)> _pairs;
    private Dictionary<string, int>? _index;
    private int _gaps;

    internal MemoryMap(FactMap map)
        : this(KeyRule.Comparer(map.CaseSensitive), map.Count)
    {
        var children = map.Children;
        for (int i = 0; i < children.Count; i++)
        {
            _pairs.Add((children[i].Key, Conversion.Values.From(children[i].Value)));
        }
    }

    private MemoryMap(StringComparer keys, int capacity) => (_keys, _pairs) = (keys, new(capacity));

    public override int Count => _pairs.Count - _gaps;

    public override ICollection Keys => Array.ConvertAll(Entries(), entry => entry.Key);

    public override ICollection Values => Array.ConvertAll(Entries(), entry => entry.Value);

    public override object? this[object key]
    {
        get => Find(Ques.KeyText(key)) is >= 0 and int place ? _pairs[place].Value : null;
        set
        {
            string text = Ques.KeyText(key);
            if (Find(text) is >= 0 and int place)
            {
                _pairs[place] = (_pairs[place].Key, value);
                return;
            }

            _index?.Add(text, _pairs.Count);
            _pairs.Add((text, value));
        }
    }

    public override void Add(object key, object? value)
    {
        if (ContainsKey(key))
        {
            throw new ArgumentException($"The map already has the key '{key}'.", nameof(key));
        }

        this[key] = value;
    }

    public override void Remove(object key)
    {
        if (Find(Ques.KeyText(key)) is >= 0 and int place)
        {
            _index?.Remove(_pairs[place].Key!);
            _pairs[place] = default;
            _gaps++;
        }
    }

    public override void Clear()
    {
        _pairs.Clear();
        _index = null;
        _gaps = 0;
    }

    public override bool Contains(object key) => ContainsKey(key);

    public override bool ContainsKey(object key) => Find(Ques.KeyText(key)) >= 0;

    public override bool ContainsValue(object? value) => _pairs.Exists(pair => pair.Key is not null && Equals(pair.Value, value));

    public override void CopyTo(Array array, int arrayIndex) => Entries().CopyTo(array, arrayIndex);

    public override object Clone()
    {
        var copy = new MemoryMap(_keys, Count);
        copy._pairs.AddRange(Pairs());
        return copy;
    }

    /// <summary>Goes over the pairs as they are now, so a loop may change the map.</summary>
    public override IDictionaryEnumerator GetEnumerator() => new Enumerator(Entries());

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>A short look at the pairs, which is what a table shows for a map inside another.</summary>
    public override string ToString() => Views.Brief.Of(this);

    /// <summary>The pairs, without the copy that <see cref="GetEnumerator"/> makes.</summary>
    internal IEnumerable<(string? Key, object? Value)> Pairs() => _pairs.Where(pair => pair.Key is not null);

    private DictionaryEntry[] Entries() => [.. Pairs().Select(pair => new DictionaryEntry(pair.Key!, pair.Value))];

    private int Find(string key)
    {
        if (_pairs.Count <= SearchedInOrder)
        {
            return _pairs.FindIndex(pair => _keys.Equals(pair.Key, key));
        }

        _index ??= Enumerable.Range(0, _pairs.Count)
            .Where(place => _pairs[place].Key is not null)
            .ToDictionary(place => _pairs[place].Key!, _keys);
        return _index.GetValueOrDefault(key, -1);
    }

    private sealed class Enumerator(DictionaryEntry[] entries) : IDictionaryEnumerator
    {
        private int _place = -1;

        public DictionaryEntry Entry => entries[_place];

        public object Key => Entry.Key;

        public object? Value => Entry.Value;

        public object Current => Entry;

        public bool MoveNext() => ++_place < entries.Length;

        public void Reset() => _place = -1;
    }
}
