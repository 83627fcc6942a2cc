namespace Remember.Core.Facts;

/// <summary>Quotes users' text in a message. Whoever shows the message spells out any control characters in it.</summary>
internal static class Quoting
{
    private const int LongestKey = 80;

    /// <summary>A key for a message, which is cut if it is long.</summary>
    public static string Key(string key) => WholeKey(Cut(key, LongestKey));

    /// <summary>A key, bare where a script could type it so and quoted otherwise.</summary>
    public static string WholeKey(string key) => IsBare(key) ? key : $"'{key.Replace("'", "''", StringComparison.Ordinal)}'";

    /// <summary>The text, cut to about that many characters.</summary>
    public static string Cut(string text, int limit) =>
        text.Length <= limit ? text : $"{text[..(char.IsLowSurrogate(text[limit]) ? limit + 1 : limit)]}…";

    private static bool IsBare(string key)
    {
        foreach (char c in key)
        {
            if (!char.IsLetterOrDigit(c) && c is not ('_' or '.' or '-'))
            {
                return false;
            }
        }

        return key.Length > 0 && key[0] != '-';
    }
}
