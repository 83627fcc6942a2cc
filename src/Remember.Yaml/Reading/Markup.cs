namespace Remember.Yaml.Reading;

/// <summary>How a value is written in YAML. Other programs may see more in that than our fact holds.</summary>
/// <param name="Style">Its quotes, or the like.</param>
/// <param name="Tag">Its tag, spelt so that it needs no <c>%TAG</c> line.</param>
/// <param name="IsForeign">Whether that tag means nothing to us, as <c>!secret</c> does.</param>
/// <param name="Text">A scalar before it is given a type.</param>
/// <param name="LacksLastBreak">Whether it is a block scalar that ends the file without a line break.</param>
internal sealed record Markup(Style Style, string? Tag, bool IsForeign, string? Text = null, bool LacksLastBreak = false)
{
    public string? ForeignTag => IsForeign ? Tag : null;

    /// <summary>What still applies to a fact of the markup that it was read with.</summary>
    public static Markup? Of(Fact fact)
    {
        if (fact.Origin is not YamlNode { Markup: { } markup, Fact: var read } || read.Kind != fact.Kind)
        {
            return null;
        }

        if (fact is not Scalar scalar || fact == read || fact.SameAs(read))
        {
            return markup;
        }

        // A foreign tag stays on a new value, unless that needs a tag of its own. One of ours would retype it.
        return markup.IsForeign && scalar.Value is not (byte[] or DateTime or DateTimeOffset)
            ? new Markup(markup.Style, markup.Tag, IsForeign: true)
            : null;
    }

    /// <summary>The markup that a key was read with, in this map or in the one that its value came from.</summary>
    public static Markup? OfKey(Fact map, string key)
    {
        return Above((map.Origin as YamlNode)?.Fact.Child(key)) ?? Above(map.Child(key));

        Markup? Above(Fact? value) => value?.Origin is YamlNode { Key.Markup: { } markup } && markup.Text == key ? markup : null;
    }
}

/// <summary>Lets a number keep its spelling when it is copied or moved within JSON. 1E400 would otherwise become text.</summary>
internal static class JsonLiterals
{
    /// <summary>The text without quotes that a fact was read from, if it still has that value.</summary>
    public static string? Of(Fact fact) =>
        fact.Origin is YamlNode { JsonLiteral: { } text, Fact: var read } && read.SameAs(fact) ? text : null;
}
