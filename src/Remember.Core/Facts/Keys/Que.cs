using System.Collections;
using System.Globalization;

namespace Remember.Core.Facts;

/// <summary>An immutable path of keys from the root of a store.</summary>
internal sealed class Que : IReadOnlyList<string>
{
    private readonly string[] _keys;

    /// <summary>Takes the array over; the caller must not change it afterwards.</summary>
    public Que(params string[] keys) => _keys = keys;

    public static Que Root { get; } = new();

    public int Count => _keys.Length;

    public bool IsRoot => _keys.Length == 0;

    public Que Parent => Take(Count - 1);

    public string Last => _keys[^1];

    public string this[int position] => _keys[position];

    /// <summary>
    /// The rule for keys beneath a list: only plain digits without a leading zero, and in range, address an element.
    /// </summary>
    public static bool IsIndex(string key, int length, out int index) =>
        int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out index)
        && index < length
        && (key[0] != '0' || key.Length == 1)
        && key[^1] != '\0';

    public static string KeyOf(int index) => index.ToString(CultureInfo.InvariantCulture);

    public Que Take(int count) => count == Count ? this : new(_keys[..count]);

    public Que Skip(int count) => count == 0 ? this : new(_keys[count..]);

    public Que Append(string key) => new([.. _keys, key]);

    public Que Concat(Que rest)
    {
        if (rest.IsRoot)
        {
            return this;
        }

        return IsRoot ? rest : new([.. _keys, .. rest._keys]);
    }

    /// <summary>How many leading keys this que and the other share.</summary>
    public int SharedWith(Que other, StringComparer keys)
    {
        int shared = 0;
        while (shared < Count && shared < other.Count && keys.Equals(_keys[shared], other._keys[shared]))
        {
            shared++;
        }

        return shared;
    }

    public bool StartsWith(Que prefix, StringComparer keys) => SharedWith(prefix, keys) == prefix.Count;

    public bool Matches(Que other, StringComparer keys) => Count == other.Count && StartsWith(other, keys);

    /// <summary>Text that is the same for exactly those ques that match under a case rule.</summary>
    public string Folded(bool caseSensitive) =>
        string.Concat(_keys.Select(key => $"{key.Length}:{KeyRule.Fold(key, caseSensitive)}"));

    public string[] ToArray() => [.. _keys];

    /// <summary>The que as a script would spell it, for messages.</summary>
    public override string ToString() => IsRoot ? "@()" : string.Join(',', Array.ConvertAll(_keys, Quoting.Key));

    public IEnumerator<string> GetEnumerator() => ((IEnumerable<string>)_keys).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
