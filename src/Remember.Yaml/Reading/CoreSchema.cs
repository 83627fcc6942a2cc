using System.Globalization;
using System.Numerics;

namespace Remember.Yaml.Reading;

/// <summary>What a scalar means: YAML 1.2's core schema, with binary data and timestamps where a tag asks for them.</summary>
internal static class CoreSchema
{
    public const string MergeTag = Prefix + "merge";

    private const string Prefix = "tag:yaml.org,2002:";
    private const NumberStyles Whole = NumberStyles.AllowLeadingSign;
    private const NumberStyles Fixed = Whole | NumberStyles.AllowDecimalPoint;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static bool Knows(string tag) => tag == "!" || (tag.StartsWith(Prefix, StringComparison.Ordinal)
        && tag[Prefix.Length..] is "str" or "null" or "bool" or "int" or "float" or "binary" or "timestamp" or "map" or "seq");

    /// <summary>A tag as it was spelt, or in full if that spelling rests on a <c>%TAG</c> line.</summary>
    public static string Portable(string tag, string spelt) =>
        Uri.UnescapeDataString(spelt.StartsWith("!!", StringComparison.Ordinal) ? Prefix + spelt[2..] : spelt) == tag
            ? spelt
            : $"!<{tag}>";

    /// <summary>False if the text cannot be what its tag says.</summary>
    public static bool TryRead(string text, string? tag, bool isPlain, out object? value)
    {
        value = tag is null && isPlain ? Read(text) : text;
        return tag is null or "!" || TryReadAs(tag[Prefix.Length..], text, out value);
    }

    /// <summary>The meaning of text that has no quotes and no tag.</summary>
    public static object? Read(string text) => text switch
    {
        "" or "~" or "null" or "Null" or "NULL" => null,
        "true" or "True" or "TRUE" => true,
        "false" or "False" or "FALSE" => false,
        [(>= '0' and <= '9') or '-' or '+' or '.', ..] => Number(text) ?? text,
        _ => text,
    };

    private static bool TryReadAs(string type, string text, out object? value)
    {
        value = type switch
        {
            "str" => text,
            "bool" => Read(text) as bool?,
            "int" => Integer(text) ?? Radix(text),
            "float" => Fraction(text),
            "binary" => Bytes(text),
            "timestamp" => Timestamps.Read(text),
            _ => null,
        };
        return value is not null || (type == "null" && Read(text) is null);
    }

    private static object? Number(string text)
    {
        var digits = Unsigned(text);
        if (!IsDigits(digits))
        {
            return Radix(text) ?? Fraction(text);
        }

        // Whoever writes 0644 or 01234 means a file mode or a postal code, and as a number it would lose its zero.
        return digits is ['0', _, ..] ? null : Integer(text);
    }

    private static object? Integer(string text) =>
        int.TryParse(text, Whole, Invariant, out int small) ? small : IsDigits(Unsigned(text)) ? Large(text) : null;

    private static object Large(string text) => Narrowest(BigInteger.Parse(text, Whole, Invariant));

    private static object? Radix(string text) => text is ['0', 'x' or 'o', _, ..] ? Radix(text[1], text[2..]) : null;

    private static object? Radix(char radix, string digits) => radix switch
    {
        'x' when digits.All(char.IsAsciiHexDigit) =>
            Narrowest(BigInteger.Parse($"0{digits}", NumberStyles.AllowHexSpecifier, Invariant)),
        'o' when digits.All(digit => digit is >= '0' and <= '7') =>
            Narrowest(digits.Aggregate(BigInteger.Zero, (sum, digit) => (sum * 8) + (digit - '0'))),
        _ => null,
    };

    private static object Narrowest(BigInteger number) => number.GetBitLength() switch
    {
        < 32 => (object)(int)number,
        < 64 => (object)(long)number,
        _ => (object)number,
    };

    private static object? Fraction(string text)
    {
        if (Unsigned(text) is ".inf" or ".Inf" or ".INF")
        {
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        }

        if (!double.TryParse(text, Fixed | NumberStyles.AllowExponent, Invariant, out double number) || !double.IsFinite(number))
        {
            // What overflows is more likely a hash, such as 12e4567, than infinity.
            return text is ".nan" or ".NaN" or ".NAN" ? double.NaN : null;
        }

        // A decimal keeps what a double would not: the zero of 1.10, or a twentieth digit.
        if (number.ToString(Invariant) == text)
        {
            return number;
        }

        return decimal.TryParse(text, Fixed, Invariant, out decimal exact) && exact.ToString(Invariant) == text ? exact : number;
    }

    private static byte[]? Bytes(string text)
    {
        byte[] bytes = new byte[text.Length / 4 * 3];
        return Convert.TryFromBase64String(text, bytes, out int length) ? bytes[..length] : null;
    }

    private static ReadOnlySpan<char> Unsigned(string text) => text.AsSpan(text is ['-' or '+', ..] ? 1 : 0);

    private static bool IsDigits(ReadOnlySpan<char> text) => text.Length > 0 && !text.ContainsAnyExceptInRange('0', '9');
}
