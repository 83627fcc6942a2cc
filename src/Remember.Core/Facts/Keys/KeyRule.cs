using System.Text;

namespace Remember.Core.Facts;

/// <summary>When two keys are the same key.</summary>
internal static class KeyRule
{
    public static StringComparer Comparer(bool caseSensitive) =>
        caseSensitive ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>One spelling for all keys that <see cref="Comparer"/> calls equal, for an index outside the process.</summary>
    public static string Fold(string key, bool caseSensitive)
    {
        if (caseSensitive)
        {
            return key;
        }

        string upper = key.ToUpperInvariant();
        if (string.Equals(key, upper, StringComparison.OrdinalIgnoreCase))
        {
            return upper;
        }

        // Ordinal matching keeps a few letters apart from their capitals, such as the long s from S.
        var folded = new StringBuilder(key);
        for (int i = 0, width; i < key.Length; i += width)
        {
            width = char.IsSurrogatePair(key, i) ? 2 : 1;
            if (key.AsSpan(i, width).Equals(upper.AsSpan(i, width), StringComparison.OrdinalIgnoreCase))
            {
                folded.Remove(i, width).Insert(i, upper.AsSpan(i, width));
            }
        }

        return folded.ToString();
    }
}
