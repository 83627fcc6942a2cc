using System.Globalization;
using System.Text;

namespace RememberModule.Hosting;

/// <summary>Makes stored text safe to show: nothing in it can move the cursor or recolour a terminal.</summary>
internal static class Printable
{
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

            if (IsControl(c))
            {
                shown.Append(Escape(c));
            }
            else
            {
                shown.Append(c);
            }
        }

        return shown.ToString();
    }

    // Line separators and the marks that reverse the direction of text garble a table as surely as an escape does.
    public static bool IsControl(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    /// <summary>A que as a script would spell it.</summary>
    public static string Text(Que que) => Text(que.ToString());

    /// <summary>With no key cut, for text that a script may keep or compare.</summary>
    public static string Whole(Que que) => que.IsRoot ? Text(que) : Text(string.Join(',', que.Select(Quoting.WholeKey)));

    private static string Escape(char control) => control switch
    {
        '\0' => "`0",
        '\t' => "`t",
        '\n' => "`n",
        '\r' => "`r",
        '\e' => "`e",
        _ => string.Create(CultureInfo.InvariantCulture, $"`u{{{(int)control:X}}}"),
    };
}
