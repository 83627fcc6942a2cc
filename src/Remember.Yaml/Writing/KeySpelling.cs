using System.Globalization;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Spells keys. To us they are all text, but for other readers <c>200</c> and <c>'200'</c> are two keys.</summary>
internal sealed class KeySpelling(Spelling spelling, LayoutStyle layout)
{
    private readonly Dictionary<Fact, HashSet<Type?>> _typesOfKeys = [];

    /// <summary>A key as it was read, or else without quotes if the map has such keys already, or else as text.</summary>
    public string Of(Fact map, string key, Style preferred, bool inFlow)
    {
        if (layout.Json || key.Length == 0 || preferred is Style.SingleQuoted or Style.DoubleQuoted)
        {
            return spelling.Text(key, preferred, inFlow);
        }

        if (Markup.OfKey(map, key) is { } markup)
        {
            return (markup.Tag is null ? "" : $"{markup.Tag} ") + spelling.AsRead(key, markup.Style, inFlow);
        }

        bool followsSuit = TypeOf(key) is { } type && map.Origin is YamlNode origin && TypesOfKeys(origin.Fact).Contains(type);
        return followsSuit ? key : spelling.Text(key, preferred, inFlow);
    }

    /// <summary>What other readers take a key without quotes for, unless that is text or would be spelt otherwise.</summary>
    private static Type? TypeOf(string key) => CoreSchema.Read(key) switch
    {
        bool => typeof(bool),
        (int or long or double) and var number when Spelling.Number(number) == key =>
            number is double ? typeof(double) : typeof(long),
        _ => DateOnly.TryParseExact(key, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out _) ? typeof(DateOnly) : null,
    };

    private HashSet<Type?> TypesOfKeys(Fact map) => _typesOfKeys.GetValueOrDefault(map) ?? (_typesOfKeys[map] = [.. map.Children
        .Where(pair => Markup.OfKey(map, pair.Key) is { Style: Style.Plain, Tag: null })
        .Select(pair => TypeOf(pair.Key))]);
}
