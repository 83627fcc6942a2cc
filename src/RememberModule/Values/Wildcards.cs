using System.Buffers;
using System.Text;

namespace RememberModule.Values;

/// <summary>Gives Core the rule of PowerShell's -like, for each key of a pattern.</summary>
internal static class Wildcards
{
    private static readonly SearchValues<char> NotPlain = SearchValues.Create("*?[`kK");

    public static KeyTest[] Of(Que pattern) => pattern.IsRoot ? throw Errors.EmptyPattern() : [.. pattern.Select(Of)];

    public static KeyTest Of(string key)
    {
        if (key == "**")
        {
            return KeyTest.AnyLevels;
        }

        var wildcard = WildcardPattern.Get(key, WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant);
        try
        {
            // It is parsed on first use.
            wildcard.IsMatch("");
        }
        catch (WildcardPatternException)
        {
            throw Errors.InvalidWildcard(key);
        }

        // -like compares small letters and a store compares capitals. In ASCII they disagree only on k, for the kelvin sign.
        bool isPlain = Ascii.IsValid(key) && !key.AsSpan().ContainsAny(NotPlain);
        int end = key.AsSpan().IndexOfAny('[', '`');
        return new KeyTest(wildcard.IsMatch, Outline: end < 0 ? key : $"{key[..end]}*", Only: isPlain ? key : null);
    }

    /// <summary>The wildcard that matches just this key.</summary>
    public static string Escape(string key) =>
        string.Concat(key.Select(c => c is '*' or '?' or '[' or ']' or '`' ? $"`{c}" : $"{c}"));
}
