using Remember.Yaml.Reading;

namespace Remember.Yaml.Json;

/// <summary>Lets a number keep its spelling when it is copied or moved within JSON. 1E400 would otherwise become text.</summary>
internal static class JsonLiterals
{
    /// <summary>The text without quotes that a fact was read from, if it still has that value.</summary>
    public static string? Of(Fact fact) =>
        fact.Origin is YamlNode { JsonLiteral: { } text, Fact: var read } && read.SameAs(fact) ? text : null;
}
