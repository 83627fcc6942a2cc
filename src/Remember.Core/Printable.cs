using System.Globalization;
using System.Text;

namespace Remember.Core;

/// <summary>Makes stored text safe to show: nothing in it can move the cursor or recolour a terminal.</summary>
internal static class Printable
{
    private const int LongestKey = 80;

    /// <summary>The text with control characters spelt as PowerShell escapes, cut to about <paramref name="limit"/>.</summary>
    public static string Text(string text, int limit = int.MaxValue)
    {
        var shown = new StringBuilder();
        foreach (char c in text)
        {
            if (shown.Length >= limit && !char.IsLowSurrogate(c))
            {
                return shown.Append('…').ToString();
            }

            _ = c switch
            {
                '\0' => shown.Append("`0"),
                '\t' => shown.Append("`t"),
                '\n' => shown.Append("`n"),
                '\r' => shown.Append("`r"),
                '\e' => shown.Append("`e"),
                _ when IsControl(c) => shown.Append(CultureInfo.InvariantCulture, $"`u{{{(int)c:X}}}"),
                _ => shown.Append(c),
            };
        }

        return shown.ToString();
    }

    /// <summary>A key, bare where a script could type it so and quoted otherwise.</summary>
    public static string Key(string key) =>
        IsBare(key) ? key : $"'{Text(key, LongestKey).Replace("'", "''", StringComparison.Ordinal)}'";

    private static bool IsBare(string key)
    {
        foreach (char c in key)
        {
            if (!char.IsLetterOrDigit(c) && c is not ('_' or '.' or '-'))
            {
                return false;
            }
        }

        return key.Length is > 0 and <= LongestKey && key[0] != '-';
    }

    // Line separators and the marks that reverse the direction of text garble a table as surely as an escape does.
    public static bool IsControl(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
