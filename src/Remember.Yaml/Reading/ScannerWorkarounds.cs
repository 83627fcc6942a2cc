using System.Text.RegularExpressions;

namespace Remember.Yaml.Reading;

/// <summary>
/// The text as YamlDotNet's scanner gets it. What YAML 1.2 allows but the scanner would misread or refuse is swapped for
/// something of the same length, so that every position stays true.
/// </summary>
internal sealed partial class ScannerWorkarounds
{
    /// <summary>Line breaks in YAML 1.1, and ordinary characters since. JSON writers leave them unescaped.</summary>
    private const string FormerBreaks = "\u0085\u2028\u2029";

    private const string Hidden = FormerBreaks + ":";

    /// <summary>Lone surrogates, which neither a decoded file nor an escape can give.</summary>
    private const string StandIns = "\udc00\udc01\udc02\udc03";

    private readonly string _original;

    public ScannerWorkarounds(string text)
        : this(text, text.AsSpan().ContainsAny(FormerBreaks) ? Swap(text, FormerBreaks, StandIns) : text)
    {
    }

    private ScannerWorkarounds(string original, string text) => (_original, Text) = (original, text);

    public string Text { get; }

    private bool HidesNothing => ReferenceEquals(Text, _original);

    /// <summary>
    /// A fuller workarounds for a file that has been refused, or null if it would be no different. It goes by the look of
    /// lines, which is why it is not tried first.
    /// </summary>
    public ScannerWorkarounds? Fuller()
    {
        string text = IdleBlanks().Replace(Text, blanks => blanks.Value.Replace('\t', ' '));
        text = BlankStartOfBlockScalar().Replace(text, MoveBlanksToHeader);
        text = ColonThatStartsWord().Replace(text, StandIns[^1..]);
        return text == Text ? null : new ScannerWorkarounds(_original, text);
    }

    public string Reveal(string value) => HidesNothing ? value : Swap(value, StandIns, Hidden);

    /// <summary>Where a block scalar has lost blanks to the workarounds that may be part of its value, or null.</summary>
    public int? FirstDamage(int start, int end)
    {
        bool inContent = false;
        for (int i = start + _original.AsSpan(start).IndexOfAny('\r', '\n'); i < end && !HidesNothing; i++)
        {
            inContent |= _original[i] is not (' ' or '\r' or '\n');
            if (inContent && Text[i] != _original[i] && !char.IsLowSurrogate(Text[i]))
            {
                return i;
            }
        }

        return null;
    }

    private static string Swap(string text, string these, string those) => string.Concat(text.Select((c, i) =>
        these.IndexOf(c) is >= 0 and int index && (i == 0 || !char.IsHighSurrogate(text[i - 1])) ? those[index] : c));

    private static string MoveBlanksToHeader(Match match)
    {
        // Blank lines that are longer than the indentation of the text after them are a real fault.
        var (blanks, next) = (match.Groups["blanks"].Value, match.Groups["next"].Length);
        bool hasText = next > match.Groups["indent"].Length;
        bool isFault = hasText && blanks.Contains(new string(' ', next + 1), StringComparison.Ordinal);
        string breaks = blanks.Replace(" ", "", StringComparison.Ordinal);
        return isFault ? match.Value : match.Value[..^blanks.Length] + breaks.PadLeft(blanks.Length);
    }

    /// <summary>The scanner takes a tab for indentation even where only a comment, or nothing, follows.</summary>
    [GeneratedRegex(@"(?<=^|[\r\n])[ \t]+(?=[#\r\n])")]
    private static partial Regex IdleBlanks();

    /// <summary>The scanner refuses a block scalar whose first line is only spaces, as auto-indent leaves it.</summary>
    [GeneratedRegex(@"(?<=^|[\r\n])(?<indent>(?> *))[^\r\n]*?[|>][-+]?(?>[ \t]*)(?>#[^\r\n]*)?"
        + @"(?<blanks>(?> *[\r\n])+)(?=(?<next> *))")]
    private static partial Regex BlankStartOfBlockScalar();

    /// <summary>Some way after brackets, the scanner takes the first colon of <c>::1</c> or <c>:key:</c> for a pair's.</summary>
    [GeneratedRegex(@"(?<=[\s,\[{]):(?![\s,\[\]{}""'])")]
    private static partial Regex ColonThatStartsWord();
}
