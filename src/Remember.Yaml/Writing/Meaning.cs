using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>The part of a fact's markup that makes it another value for some reader. For most facts it is empty.</summary>
/// <param name="Bare">Text without quotes that we would have spelt otherwise, such as <c>yes</c> or <c>1e3</c>.</param>
/// <param name="LacksLastBreak">Readers disagree on whether such a block scalar ends with a line break.</param>
internal readonly record struct Meaning(string? Tag, string? Bare, bool LacksLastBreak)
{
    public static Meaning Of(Fact fact) => Of(Markup.Of(fact), (fact as Scalar)?.Value);

    public static Meaning Of(Markup? markup, object? value)
    {
        if (markup is null)
        {
            return default;
        }

        bool matters = markup is { Style: Style.Plain, Text: { } text } and ({ Tag: null } or { IsForeign: true }) && value switch
        {
            string => Spelling.MayBeRetyped(text),
            null => markup.IsForeign && text != "null",
            bool => false,
            _ => text != Spelling.Number(value),
        };
        return new Meaning(markup.ForeignTag, matters ? markup.Text : null, markup.LacksLastBreak);
    }

    /// <summary>Whether two facts are the same for every reader.</summary>
    public static bool Same(Fact one, Fact other) => one.SameAs(other) && SameMeanings(one, other);

    private static bool SameMeanings(Fact one, Fact other) => one == other
        || ((one.Origin == other.Origin || Of(one) == Of(other))
            && one.Children.Zip(other.Children).All(both => SameMeanings(both.First.Value, both.Second.Value)));
}
