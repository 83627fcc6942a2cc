namespace Remember.Yaml.Reading;

/// <summary>How a node is written.</summary>
internal enum Style : byte
{
    Plain,
    SingleQuoted,
    DoubleQuoted,
    Literal,
    Folded,
    Alias,

    /// <summary>A map or list laid out by indentation.</summary>
    Block,

    /// <summary>A map or list in brackets.</summary>
    Flow,

    /// <summary>A map of one pair, without braces, in a flow list.</summary>
    Pair,
}

/// <summary>A fact, and the text that it was read from. Positions are offsets in that text.</summary>
internal sealed class YamlNode : IOrigin
{
    /// <summary>Each node has a fact of its own, which leads back to it. What lies beneath an alias is shared.</summary>
    public Fact Fact { get; set => field = value.WithOrigin(this); } = Scalar.Null;

    /// <summary>For an alias, that of the node which it refers to. Null in JSON.</summary>
    public Markup? Markup { get; set; }

    /// <summary>In JSON, the text of a scalar that has no quotes.</summary>
    public string? JsonLiteral { get; set; }

    /// <summary>The key above it, if it is a value in a map.</summary>
    public YamlNode? Key { get; private set; }

    public Style Style { get; set; }

    /// <summary>Where the anchor or tag starts, or else the content.</summary>
    public int Start { get; set; }

    public int ContentStart { get; set; }

    /// <summary>Just after the last character of content: before any comment or line break that follows.</summary>
    public int End { get; set; }

    /// <summary>The name that the node defines or, for an alias, refers to.</summary>
    public string? Anchor { get; set; }

    public bool HasComments { get; set; }

    public bool IsTagged { get; set; }

    public string? ForeignTag => Markup?.ForeignTag;

    public string? Spelling => JsonLiteral ?? Markup?.Text;

    /// <summary>Whether there is an anchor or alias in it, so that its meaning is bound up with other text.</summary>
    public bool IsLinked { get; set; }

    public YamlEntry[] Entries
    {
        get;
        set
        {
            field = value;
            Array.ForEach(value, entry => entry.Value.Key = entry.Key);
        }
    } = [];

    public bool IsBlockScalar => Style is Style.Literal or Style.Folded;
}

/// <summary>A pair of a map, or an element of a list.</summary>
/// <param name="Start">Where its dash, question mark or key starts.</param>
/// <param name="Key">Null in a list.</param>
/// <param name="Indicator">Just after its dash or colon, or -1 if it has neither.</param>
/// <param name="Value">The value. A missing one is an empty scalar.</param>
/// <param name="IsMerge">Whether the key is the <c>&lt;&lt;</c> that takes in other maps.</param>
internal readonly record struct YamlEntry(int Start, YamlNode? Key, int Indicator, YamlNode Value, bool IsMerge = false)
{
    /// <summary>The key as text. A key is never given a type, so <c>1.10</c> and <c>null</c> are just that.</summary>
    public string? Name => (string?)(Key?.Fact as Scalar)?.Value;

    public bool IsLinked => Value.IsLinked || Key is { IsLinked: true };
}
