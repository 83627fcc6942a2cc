namespace Remember.Yaml.Reading;

/// <summary>
/// The text as YamlDotNet's scanner gets it. Where YAML 1.2 allows a character that the scanner would misread or refuse,
/// a stand-in takes its place, one for one, so that every position stays true.
/// </summary>
internal sealed class Disguise
{
    /// <summary>Line breaks in YAML 1.1, and ordinary characters since. JSON writers leave them unescaped.</summary>
    private const string FormerBreaks = "\u0085\u2028\u2029";

    /// <summary>Lone surrogates, which neither a decoded file nor an escape can give.</summary>
    private const string StandIns = "\udc00\udc01\udc02";

    private readonly bool _hasStandIns;

    public Disguise(SourceText source)
    {
        Text = source.Text;
        _hasStandIns = Text.AsSpan().ContainsAny(FormerBreaks);
        if (_hasStandIns)
        {
            Text = Swap(Text, FormerBreaks, StandIns);
        }
    }

    public string Text { get; }

    public string Reveal(string value) => _hasStandIns ? Swap(value, StandIns, FormerBreaks) : value;

    private static string Swap(string text, string these, string those) => string.Concat(text.Select((c, i) =>
        these.IndexOf(c) is >= 0 and int index && (i == 0 || !char.IsHighSurrogate(text[i - 1])) ? those[index] : c));
}
