namespace Remember.Core.Brains;

/// <summary>Reads the settings of a variable or a file as the types of their defaults.</summary>
internal sealed class SettingTypes(Fact defaults)
{
    private readonly HashSet<string> _warned = [];

    /// <summary>Null if the fact is to hide nothing.</summary>
    /// <param name="source">The variable or the file.</param>
    /// <param name="que">Where the fact is in the settings.</param>
    /// <param name="isVariable">In a variable, unlike a file, the word null can be text.</param>
    public Fact? Apply(ICaller caller, string source, Que que, Fact fact, bool isVariable = false)
    {
        var model = que.Aggregate((Fact?)defaults, ModelOf);
        switch (model, fact)
        {
            case (FactMap, Scalar { Value: null }):
                return null;
            case (Scalar { Value: string }, Scalar { Value: null, Origin.Spelling: { Length: > 0 } word }) when isVariable:
                return new Scalar(word);
            case (null, _) when isVariable && Enumerable.Range(0, que.Count).Select(que.Take)
                .FirstOrDefault(above => defaults.At(above) is Scalar { Value: not null }) is { } single:
                return fact is Scalar { Value: null } ? null : Unfit(single, defaults.At(single)!);
            case (null or Scalar { Value: null }, _):
            case (_, Scalar { Value: var given }) when (given is null && !isVariable) || Envelope.Is(fact) || que.IsRoot:
                return fact;
            case (FactMap, FactMap) or (FactList, FactList):
                return fact.Select((key, child) =>
                    Apply(caller, source, que.Append(key), child, isVariable) ?? (fact is FactList ? child : null));
            case (Scalar { Value: { } wanted }, Scalar { Value: { } value })
                when Convert(wanted, value, fact.Origin?.Spelling ?? ScalarText.Format(value)) is { } typed:
                return typed == value ? fact : new Scalar(typed).WithDeadline(fact.Deadline);
            default:
                return Unfit(que, model);
        }

        Fact Unfit(Que at, Fact like)
        {
            WarnOnce(caller, $"{source} should give {Describe(like)} for {at}, like the default. It is used as it was written.");
            return fact;
        }
    }

    public void WarnOnce(ICaller caller, string warning)
    {
        lock (_warned)
        {
            if (!_warned.Add(warning))
            {
                return;
            }
        }

        caller.Warn(warning);
    }

    /// <summary>An element beyond the default list is like its first.</summary>
    private static Fact? ModelOf(Fact? parent, string key) => parent?.Child(key) ?? (parent as FactList)?.Child("0");

    private static object? Convert(object wanted, object value, string text) => wanted switch
    {
        _ when wanted.GetType() == value.GetType() => value,
        string => text,
        bool => ScalarText.Truth(text),
        TimeSpan => Durations.TryParse(text) ?? Parse(wanted, text),

        // A fraction is kept where the default is whole. With a comma, 1,5 would be read as 15.
        _ when ScalarText.IsNumber(wanted) => text.Contains(',') ? null
            : Parse(wanted, text) ?? (ScalarText.IsNumber(value) ? value : Parse(0.0, text)),
        _ => value,
    };

    private static object? Parse(object model, string text)
    {
        try
        {
            return ScalarText.Parse(ScalarText.TypeOf(model)!.Value, text);
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }

    private static string Describe(Fact model) => model switch
    {
        Scalar { Value: bool } => "true or false",
        Scalar { Value: TimeSpan } => "a duration",
        Scalar { Value: { } value } => ScalarText.IsNumber(value) ? "a number" : "one value",
        _ => model is FactMap ? "a map" : "a list",
    };
}
