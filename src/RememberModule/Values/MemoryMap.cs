using System.Collections;
using System.Diagnostics.CodeAnalysis;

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

    private readonly FactMap _source;

    // A removed pair leaves a gap, with a null key, so that the places in the index stay right.
    private List<(string? Key, object? Value)>? _pairs;
    private Dictionary<string, int>? _index;
    private int _gaps;

    /// <param name="que">Given to open protected values. That is done now, as PowerShell would hide a later error.</param>
    internal MemoryMap(FactMap map, Que? que = null)
    {
        (_source, _keys) = (map, KeyRule.Comparer(map.CaseSensitive));
        _pairs = que is null ? null : CopyOut(que);
    }

    public override int Count => _pairs is { } pairs ? pairs.Count - _gaps : _source.Count;

    public override ICollection Keys => Array.ConvertAll(Entries(), entry => entry.Key);

    public override ICollection Values => Array.ConvertAll(Entries(), entry => entry.Value);

    /// <summary>The fact that it was made from, as long as nothing has looked inside and so perhaps changed it.</summary>
    internal FactMap? Untouched => _pairs is null ? _source : null;

    internal IOrigin? Origin => _source.Origin;

    /// <summary>The values are copied out of the fact on first use, so a script pays only for what it looks at.</summary>
    private List<(string? Key, object? Value)> Slots => _pairs ?? CopyOut();

    public override object? this[object key]
    {
        get => Find(Ques.AnyKeyText(key)) is >= 0 and int place ? Slots[place].Value : null;
        set
        {
            string text = Ques.KeyText(key);
            if (Find(text) is >= 0 and int place)
            {
                Slots[place] = (Slots[place].Key, value);
                return;
            }

            _index?.Add(text, Slots.Count);
            Slots.Add((text, value));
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
        if (Find(Ques.AnyKeyText(key)) is >= 0 and int place)
        {
            _index?.Remove(Slots[place].Key!);
            Slots[place] = default;
            _gaps++;
        }
    }

    public override void Clear()
    {
        Slots.Clear();
        _index = null;
        _gaps = 0;
    }

    public override bool Contains(object key) => ContainsKey(key);

    public override bool ContainsKey(object key) => Find(Ques.AnyKeyText(key)) >= 0;

    public override bool ContainsValue(object? value) => Slots.Exists(pair => pair.Key is not null && Equals(pair.Value, value));

    public override void CopyTo(Array array, int arrayIndex) => Entries().CopyTo(array, arrayIndex);

    public override object Clone() => new MemoryMap(_source) { _pairs = [.. Pairs()] };

    /// <summary>Goes over the pairs as they are now, so a loop may change the map.</summary>
    public override IDictionaryEnumerator GetEnumerator() => new Enumerator(Entries());

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>All the pairs on one line, as a CSV file gets them. A snapshot from a YAML file gives its own text.</summary>
    public override string ToString() => this[StoredText.Key] as string ?? Brief.Whole(this);

    /// <summary>The pairs, without the copy that <see cref="GetEnumerator"/> makes.</summary>
    internal IEnumerable<(string? Key, object? Value)> Pairs() => Slots.Where(pair => pair.Key is not null);

    private DictionaryEntry[] Entries() => [.. Pairs().Select(pair => new DictionaryEntry(pair.Key!, pair.Value))];

    private List<(string? Key, object? Value)> CopyOut(Que? que = null)
    {
        var children = _source.Children;
        var pairs = new List<(string? Key, object? Value)>(children.Count);
        for (int i = 0; i < children.Count; i++)
        {
            pairs.Add((children[i].Key, ScriptValue.OfChild(que, children[i].Key, children[i].Value)));
        }

        // Threads that only read may share a hashtable, and must all see the same copy.
        return Interlocked.CompareExchange(ref _pairs, pairs, null) ?? pairs;
    }

    private int Find(string key)
    {
        if (Slots.Count <= SearchedInOrder)
        {
            return Slots.FindIndex(pair => _keys.Equals(pair.Key, key));
        }

        _index ??= Enumerable.Range(0, Slots.Count)
            .Where(place => Slots[place].Key is not null)
            .ToDictionary(place => Slots[place].Key!, _keys);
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
