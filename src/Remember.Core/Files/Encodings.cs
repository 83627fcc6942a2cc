using System.Globalization;
using System.Text;

namespace Remember.Core.Files;

/// <summary>Finds the encoding that a user names, by the names that Get-Content takes.</summary>
internal static class Encodings
{
    public static Encoding Utf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <param name="given">A name, the number of a code page, an encoding, or null for none.</param>
    public static Encoding? Named(object? given, string what)
    {
        if (given is null or Encoding)
        {
            return (Encoding?)given;
        }

        string name = Convert.ToString(given, CultureInfo.InvariantCulture)!;
        try
        {
            return Named(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw Errors.InvalidOption(
                $"{what} cannot be {Quoting.Key(name)}. Give the name or number of an encoding, such as shift_jis or 1251.");
        }
    }

    public static Encoding CodePage(int number) =>
        CodePagesEncodingProvider.Instance.GetEncoding(number) ?? Encoding.GetEncoding(number);

    private static Encoding Named(string name) => name.ToUpperInvariant() switch
    {
        "UTF8" or "UTF-8" or "UTF8NOBOM" or "65001" => Utf8,
        "UTF8BOM" => Encoding.UTF8,
        "UTF32" => Encoding.UTF32,
        "BIGENDIANUNICODE" => Encoding.BigEndianUnicode,
        "BIGENDIANUTF32" => Encoding.GetEncoding("utf-32BE"),
        "ANSI" => CodePage(CultureInfo.CurrentCulture.TextInfo.ANSICodePage),
        "OEM" => CodePage(CultureInfo.CurrentCulture.TextInfo.OEMCodePage),
        _ when int.TryParse(name, CultureInfo.InvariantCulture, out int number) => CodePage(number),
        _ => CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name),
    };
}
