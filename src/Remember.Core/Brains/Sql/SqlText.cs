using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Remember.Core.Brains.Sql;

/// <summary>
/// Puts any .NET string in a text column. Databases mangle NUL and half a surrogate pair, and cannot index long text,
/// so such strings are stored in another form behind a marker. Everything else is stored as it is.
/// </summary>
internal static class SqlText
{
    private const char Marker = '\u0001';
    private const int LongestName = 200;

    public static string Encode(string text) =>
        IsPlain(text) ? text : Marker + Convert.ToBase64String(MemoryMarshal.AsBytes(text.AsSpan()));

    public static string Decode(string stored) =>
        stored.StartsWith(Marker) ? new string(MemoryMarshal.Cast<byte, char>(Convert.FromBase64String(stored[1..]))) : stored;

    /// <summary>What a map's key is looked up by.</summary>
    public static string NameOf(string key, bool caseSensitive)
    {
        string folded = KeyRule.Fold(key, caseSensitive);
        return folded.Length <= LongestName && IsPlain(folded) ? folded : Marker + Digest(folded);
    }

    /// <summary>What a list's element is looked up by.</summary>
    public static string NameOf(long position) => position.ToString(CultureInfo.InvariantCulture);

    public static string Digest(string text) => Convert.ToHexString(SHA256.HashData(MemoryMarshal.AsBytes(text.AsSpan())));

    private static bool IsPlain(string text)
    {
        for (int i = 0; i < text.Length; i++)
        {
            if (char.IsHighSurrogate(text[i]) && char.IsSurrogatePair(text, i))
            {
                i++;
            }
            else if (text[i] == '\0' || char.IsSurrogate(text[i]))
            {
                return false;
            }
        }

        return !text.StartsWith(Marker);
    }
}
