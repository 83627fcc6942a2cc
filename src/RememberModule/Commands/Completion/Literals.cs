using System.Globalization;
using System.Management.Automation.Language;

namespace RememberModule.Commands;

/// <summary>Spells a key as an argument that PowerShell will read back as that very text.</summary>
internal static class Literals
{
    public static string Of(string key)
    {
        if (IsWord(key) || IsPlainNumber(key))
        {
            return key;
        }

        return key.Any(Printable.IsControl)
            ? $"\"{Printable.Text(string.Concat(key.Select(InDoubleQuotes)))}\""
            : $"'{CodeGeneration.EscapeSingleQuotedStringContent(key)}'";
    }

    private static bool IsWord(string key) => key is [var first, ..] && (char.IsLetter(first) || first == '_')
        && key.All(c => char.IsLetterOrDigit(c) || c is '_' or '.' or '-');

    /// <summary>In a list, 007, 1e3 and 1kb would arrive as numbers with another spelling.</summary>
    private static bool IsPlainNumber(string key) =>
        int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && Que.KeyOf(number) == key;

    private static string InDoubleQuotes(char c) => c is '`' or '$' or '"' or '“' or '”' or '„' ? $"`{c}" : c.ToString();
}
