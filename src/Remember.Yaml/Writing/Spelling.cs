using System.Buffers;
using System.Globalization;
using System.Text;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Spells scalars so that readers of YAML 1.1 and of YAML 1.2 all take them for what they are.</summary>
internal sealed class Spelling(SourceText source, LayoutStyle layout)
{
    private const string Indicators = "?:,[]{}#&*!|>'\"%@` ";

    private static readonly SearchValues<char> FlowIndicators = SearchValues.Create(",[]{}:?");

    /// <summary>All that any reader's numbers, times and dates are made of.</summary>
    private static readonly SearchValues<char> Numeric = SearchValues.Create("0123456789abcdefABCDEFxXoOtTzZ_.,:+- ");

    private static readonly HashSet<string> Reserved = new(StringComparer.OrdinalIgnoreCase)
    {
        "~", "null", "true", "false", "y", "n", "yes", "no", "on", "off", ".inf", "-.inf", "+.inf", ".nan", "=", Merges.Key,
    };

    public static string Number(object number) => number switch
    {
        double real => Real(real),
        float real => Real(real),
        Half real => Real((double)real),

        // Sixteen digits could be a double's, and that is not quite the same number. A last zero says that they are not.
        decimal exact when ScalarText.Format(exact) is var text
            && CoreSchema.Read(text) is double near && (decimal)near != exact => $"{text}0",
        _ => ScalarText.Format(number),
    };

    /// <summary>Whether some reader takes this text for something else if it has no quotes. Ruby takes <c>:a</c> so.</summary>
    public static bool MayBeRetyped(string text) =>
        Reserved.Contains(text) || text is [':', ..] || (LooksNumeric(text) && text.AsSpan().Count('.') < 2);

    /// <summary>A scalar on one line, in the preferred style if that can hold it.</summary>
    public string Of(object? value, Style preferred, bool inFlow) => value switch
    {
        null => "null",
        string text => Text(text, preferred, inFlow),
        bool flag => flag ? "true" : "false",
        byte[] bytes => $"!!binary \"{Convert.ToBase64String(bytes)}\"",
        DateTime time => Timestamp(Timestamps.Spell(time), inFlow),
        DateTimeOffset time => Timestamp(Timestamps.Spell(time), inFlow),
        _ => Number(value),
    };

    public string Text(string text, Style preferred, bool inFlow)
    {
        if (layout.Json || !IsPrintable(text))
        {
            return Escaped(text);
        }

        bool wasQuoted = preferred is Style.SingleQuoted or Style.DoubleQuoted;
        if (!wasQuoted && CanBePlain(text, inFlow))
        {
            return text;
        }

        var quotes = wasQuoted ? preferred : layout.Quotes;
        return quotes == Style.DoubleQuoted ? Escaped(text) : $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";
    }

    /// <summary>Text that was read from YAML. It stays without quotes wherever the syntax allows.</summary>
    public string AsRead(string text, Style style, bool inFlow)
    {
        bool staysBare = style == Style.Plain && IsPrintable(text)
            && text is not ("-" or ['-', '-', '-', ..] or ['.', '.', '.', ..])
            && !(inFlow && text.AsSpan().ContainsAny(FlowIndicators) && (!LooksNumeric(text) || text.Contains(',')));
        return staysBare ? text : Text(text, style, inFlow);
    }

    /// <summary>Whether text can be a block scalar.</summary>
    public bool CanBeBlock(string text) => !layout.Json && !string.IsNullOrWhiteSpace(text) && source.Form.CanEncode(text)
        && text.All(c => IsVisible(c) || c is '\n' or '\t' or '\u00a0' or '\u200b' or '\u3000');

    /// <summary>Whether as a block scalar it would depend on no blanks that an editor might trim or hide.</summary>
    public bool SuitsBlock(string text) => text is [not (' ' or '\t' or '\n'), ..] and not [.., '\n', '\n']
        && Array.TrueForAll(text.Split('\n'), line => line is not [.., ' ' or '\t'] && IsPrintable(line.Replace('\t', ' ')));

    private static string Timestamp(string text, bool inFlow) => inFlow ? $"!!timestamp '{text}'" : $"!!timestamp {text}";

    private static string Real(double real)
    {
        if (!double.IsFinite(real))
        {
            return double.IsNaN(real) ? ".nan" : real > 0 ? ".inf" : "-.inf";
        }

        // YAML 1.1 knows a float by its point, also before an exponent.
        string[] parts = real.ToString(CultureInfo.InvariantCulture).Split('E');
        return (parts[0].Contains('.') ? parts[0] : $"{parts[0]}.0") + (parts.Length > 1 ? $"e{parts[1]}" : "");
    }

    private static bool LooksNumeric(string text) =>
        text is [(>= '0' and <= '9') or '-' or '+' or '.', ..] && !text.AsSpan().ContainsAnyExcept(Numeric);

    private static bool CanBePlain(string text, bool inFlow) =>
        text is not ([] or ['-', ' ', ..] or ['-', '-', '-', ..] or ['.', '.', '.', ..] or [.., ' ' or ':'])
        && !Indicators.Contains(text[0])
        && !Reserved.Contains(text)
        && !LooksNumeric(text)
        && !text.Contains(": ", StringComparison.Ordinal)
        && !text.Contains(" #", StringComparison.Ordinal)
        && !text.Contains(" *", StringComparison.Ordinal)
        && !(inFlow && text.AsSpan().ContainsAny(FlowIndicators));

    private bool IsPrintable(string text) => text.All(IsVisible) && source.Form.CanEncode(text);

    /// <summary>Whether a character can be seen for what it is.</summary>
    private static bool IsVisible(char c) => c is >= ' ' and <= '~'
        || (c is > '\u00a0' and not ('\u200b' or '\ufeff' or '\ufffe' or '\uffff') && !char.IsWhiteSpace(c));

    /// <summary>Within double quotes, using only the escapes that JSON has too wherever they will do.</summary>
    private string Escaped(string text)
    {
        bool encodable = source.Form.CanEncode(text);
        var quoted = new StringBuilder("\"");
        for (int i = 0; i < text.Length; i++)
        {
            _ = text[i] switch
            {
                '"' or '\\' => quoted.Append('\\').Append(text[i]),
                '\n' => quoted.Append("\\n"),
                '\r' => quoted.Append("\\r"),
                '\t' => quoted.Append("\\t"),
                var c when IsVisible(c) && (encodable || char.IsAscii(c)) => quoted.Append(c),
                var c when char.IsHighSurrogate(c) && !layout.Json =>
                    quoted.Append(CultureInfo.InvariantCulture, $"\\U{char.ConvertToUtf32(c, text[++i]):X8}"),
                var c => quoted.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}"),
            };
        }

        return quoted.Append('"').ToString();
    }
}
