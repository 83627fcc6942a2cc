using System.Globalization;

namespace Remember.Core.Brains;

/// <summary>Reads the settings of a variable or a file as the types of their defaults.</summary>
/// <param name="source">The name of the variable or the file, for messages.</param>
/// <param name="isVariable">In a variable, unlike a file, the word null can be text.</param>
internal sealed class SettingTypes(Fact defaults, string source, bool isVariable = false)
{
    /// <summary>The default for a que. An element beyond the default list is like its first.</summary>
    public Fact? DefaultAt(Que que) =>
        que.Aggregate((Fact?)defaults, (parent, key) => parent?.Child(key) ?? (parent as FactList)?.Child("0"));

    /// <summary>The fact with a <see cref="Misfit"/> for each part that does not convert. Null if it hides nothing.</summary>
    /// <param name="que">Where the fact is in the settings.</param>
    public Fact? Apply(Que que, Fact fact) => (DefaultAt(que), fact) switch
    {
        (null or Scalar { Value: null }, _) => fact,
        _ when fact is Misfit || Envelope.Is(fact) => fact,
        (FactMap, Scalar { Value: null }) => null,
        (FactMap, FactMap) or (FactList, FactList) =>
            fact.Select((key, child) => Apply(que.Append(key), child) ?? (fact is FactList ? child : null)),
        (FactMap, _) when que.IsRoot => Misfit.WithoutKeys(source),
        (FactList, Scalar { Value: null }) => new FactList(),

        // With a comma, it could be one element or several.
        (FactList, Scalar { Value: var one }) when one is not string text || !text.Contains(',') =>
            Apply(que, new FactList([fact])),
        (Scalar { Value: string }, Scalar { Value: null, Origin.Spelling: { Length: > 0 } word }) when isVariable =>
            new Scalar(word),
        (Scalar { Value: string }, Scalar { Value: null }) => fact,
        (Scalar { Value: { } wanted }, Scalar { Value: { } value })
            when Convert(wanted, value, fact.Origin?.Spelling ?? ScalarText.Display(value)) is { } typed =>
            typed == value ? fact : new Scalar(typed).WithDeadline(fact.Deadline),
        (var model, _) => new Misfit($"{que} in {source} must be {Describe(model)}, like its default. Correct it, or remove it."),
    };

    private static object? Convert(object wanted, object value, string text) => wanted switch
    {
        _ when wanted.GetType() == value.GetType() => value,
        string => text,
        bool => ScalarText.Truth(text),
        TimeSpan => Durations.TryParse(text) ?? (text.StartsWith('-') ? Parse(wanted, text) : null),

        // A fraction is kept where the default is whole. With a comma, 1,5 would be read as 15.
        _ when ScalarText.IsNumber(wanted) => text.Contains(',') ? null
            : Parse(wanted, text) ?? (ScalarText.IsNumber(value) ? value : text.Any(char.IsDigit) ? Parse(0.0, text) : null),

        // 01/02/2031 is another day in each country.
        DateTime or DateTimeOffset or DateOnly when text is not [_, _, _, _, '-', _, _, '-', ..] => null,
        DateTime =>
            DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind, out var time) ? time : null,
        _ => Parse(wanted, text),
    };

    private static object? Parse(object model, string text)
    {
        try
        {
            return ScalarText.Parse(ScalarText.TypeOf(model)!.Value, text);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            return null;
        }
    }

    private static string Describe(Fact model) => model switch
    {
        Scalar { Value: bool } => "true or false",
        Scalar { Value: string } => "text",
        Scalar { Value: TimeSpan } => "a duration such as 90s",
        Scalar { Value: DateTime or DateTimeOffset or DateOnly } => "a date such as 2031-12-24",
        Scalar { Value: { } value } => ScalarText.IsNumber(value) ? "a number" : $"a {value.GetType().Name}",
        _ => model is FactMap ? "a map" : "a list such as [a, b]",
    };
}
