using System.Globalization;
using System.Management.Automation.Language;

namespace RememberModule.Completion;

/// <summary>Spells a key as an argument that PowerShell will read back as that very text.</summary>
internal static class Literals
{
    public static string Of(string key) => IsBare(key) ? key
        : key.Any(Printable.IsControl) ? $"\"{Printable.Text(string.Concat(key.Select(InDoubleQuotes)))}\""
        : $"'{CodeGeneration.EscapeSingleQuotedStringContent(key)}'";

    /// <summary>In a list, 007, 1e3 and 1kb would arrive as numbers with another spelling.</summary>
    private static bool IsBare(string key) => key.Length > 0 && (char.IsLetter(key[0]) || key[0] == '_'
        ? key.All(c => char.IsLetterOrDigit(c) || c is '_' or '.' or '-')
        : int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && Que.KeyOf(number) == key);

    private static string InDoubleQuotes(char c) => c is '`' or '$' or '"' or '“' or '”' or '„' ? $"`{c}" : c.ToString();
}
