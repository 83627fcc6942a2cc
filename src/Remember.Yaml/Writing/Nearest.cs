using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Turns a fact into the nearest one that a file can hold: what would come back if it were written and read.</summary>
internal static class Nearest
{
    /// <param name="json">Whether the file has to stay JSON.</param>
    /// <param name="replaced">What it takes the place of, if anything.</param>
    public static Fact Of(Fact fact, bool json, Fact? replaced = null) => Fit(Origins.Carry(fact, replaced), json, replaced);

    /// <summary>Refuses half of a surrogate pair: no encoding has it, and YamlDotNet does not read it as an escape.</summary>
    public static string Text(string text)
    {
        for (int at = 0; text.AsSpan(at).IndexOfAnyInRange('\ud800', '\udfff') is >= 0 and int skipped; at += 2)
        {
            at += skipped;
            if (!char.IsSurrogatePair(text, at))
            {
                throw YamlErrors.LoneSurrogate(text[at], at);
            }
        }

        return text;
    }

    private static Fact Fit(Fact fact, bool json, Fact? replaced) => fact switch
    {
        Scalar { Value: null or bool or int } => fact,

        // What was read from a file need not survive being spelt again: 1e3 is a double, and 1000.0 a decimal.
        Scalar when json && (JsonLiterals.Of(fact) is not null || (replaced is not null && fact.SameAs(replaced))) => fact,
        Scalar when !json && Markup.Of(fact) is { Text: not null } => fact,
        Scalar { Value: { } given } => OfScalar(fact, given, json),
        FactMap map => OfMap(map, json, replaced).WithOrigin(map.Origin),
        _ => fact.Select((index, element) => Fit(element, json, replaced?.Child(index))),
    };

    private static Fact OfScalar(Fact scalar, object given, bool json)
    {
        object? value = Value(given, json);
        return ReferenceEquals(value, given) ? scalar : new Scalar(value).WithOrigin(scalar.Origin);
    }

    private static FactMap OfMap(FactMap map, bool json, Fact? replaced)
    {
        var pairs = KeyOrder.Of(map, replaced)
            .Select(pair => new Pair(Text(pair.Key), Fit(pair.Value, json, replaced?.Child(pair.Key))));
        return new FactMap([.. pairs], map.CaseSensitive);
    }

    private static object? Value(object value, bool json) => value switch
    {
        string text => Text(text),
        byte[] => json ? ScalarText.Format(value) : value,
        DateTime or DateTimeOffset when json => ((IFormattable)value).ToString("O", null),
        DateTime time => Timestamps.Read(Timestamps.Spell(time)),
        DateTimeOffset => value,
        char or TimeSpan or DateOnly or TimeOnly or Guid or Version or Uri => Text(ScalarText.Format(value)),
        _ => Number(value, json),
    };

    /// <summary>JSON has no number for infinity or NaN, so there they become text.</summary>
    private static object? Number(object value, bool json)
    {
        object? number = CoreSchema.Read(Spelling.Number(value));
        return json && number is double real && !double.IsFinite(real) ? ScalarText.Format(value) : number;
    }
}
