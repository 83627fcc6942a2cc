using System.Text.RegularExpressions;

namespace RememberModule.Blocks;

/// <summary>The end of a failed block's output, where a program usually says what went wrong.</summary>
internal static partial class LastOutput
{
    private const int MostLines = 10;
    private const int LongestLine = 300;

    /// <summary>The last lines that are not blank, safe for a terminal.</summary>
    public static string[] Lines(IEnumerable<object?> output) =>
        [.. output.Reverse().SelectMany(item => LinesOf(item).Reverse()).Take(MostLines).Reverse()];

    private static IEnumerable<string> LinesOf(object? item) => Ques.Unwrap(item) switch
    {
        null => [],
        _ when OpenedValues.AreIn(item) => ["(a protected value)"],
        string text => LinesOf(text),
        ErrorRecord error => LinesOf(error.ToString()),
        _ => LinesOf(Brief.Of(item, LongestLine * 100)),
    };

    private static IEnumerable<string> LinesOf(string text) => OpenedValues.Mask(Colour().Replace(text, ""))
        .Split('\r', '\n')
        .Where(line => !string.IsNullOrWhiteSpace(line))
        .Select(line => Printable.Text(line.Replace('\t', ' '), LongestLine));

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Colour();
}
