using Remember.Core;
using Remember.Core.Facts;
using Remember.Yaml.Reading;

namespace Remember.Yaml.Writing;

/// <summary>Turns a fact into the nearest one that a file can hold: what would come back if it were written and read.</summary>
internal static class Nearest
{
    public static Fact Of(Fact fact, bool json) => fact switch
    {
        Scalar { Value: null or bool or int } => fact,
        Scalar scalar => Value(scalar.Value!, json) is var value && ReferenceEquals(value, scalar.Value) ? fact : new Scalar(value),
        FactMap map => new FactMap([.. map.Children.Select(pair => KeyValuePair.Create(Text(pair.Key), Of(pair.Value, json)))], map.CaseSensitive),
        _ => new FactList([.. ((FactList)fact).Elements.Select(element => Of(element, json))]),
    };

    /// <summary>Refuses half of a surrogate pair: no encoding has it, and YamlDotNet does not read it as an escape.</summary>
    public static string Text(string text)
    {
        for (int at = 0; text.AsSpan(at).IndexOfAnyInRange('\ud800', '\udfff') is >= 0 and int skipped; at += 2)
        {
            at += skipped;
            if (!char.IsSurrogatePair(text, at))
            {
                throw Errors.YamlLoneSurrogate(text[at], at);
            }
        }

        return text;
    }

    private static object? Value(object value, bool json) => value switch
    {
        string text => Text(text),
        byte[] => json ? ScalarText.Format(value) : value,
        DateTime or DateTimeOffset when json => ((IFormattable)value).ToString("O", null),
        DateTime time => Timestamps.Read(Timestamps.Spell(time)),
        DateTimeOffset => value,
        char or TimeSpan or DateOnly or TimeOnly or Guid or Version or Uri => Text(ScalarText.Format(value)),
        _ => CoreSchema.Read(Spelling.Number(value)) is var number && json && number is double real && !double.IsFinite(real)
            ? ScalarText.Format(value)
            : number,
    };
}
