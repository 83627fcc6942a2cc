namespace RememberModule.Commands;

/// <summary>Takes a time, or a duration back from now. A time that names no zone is local.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SinceAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => Ques.Unwrap(inputData) switch
    {
        DateTime time => time,
        DateTimeOffset time => time.UtcDateTime,
        string text when HasDate(text) => LanguagePrimitives.ConvertTo<DateTime>(text),

        // Taken for a duration, a time of day such as 14:30 would undo many hours.
        string text when text.Count(c => c == ':') == 1 => throw Refusal(text),
        _ => Ago(LanguagePrimitives.ConvertTo<string>(DayLiterals.Restore(inputData))),
    };

    private static bool HasDate(string text) =>
        text.AsSpan().ContainsAny('-', '/', ' ') && LanguagePrimitives.TryConvertTo(text, out DateTime _);

    private static DateTime Ago(string typed)
    {
        try
        {
            return new DateTime(Math.Max(DateTime.UtcNow.Ticks - Durations.Parse(typed, "-Since").Ticks, 0), DateTimeKind.Utc);
        }
        catch (MemoryException)
        {
            throw Refusal(typed);
        }
    }

    private static ArgumentTransformationMetadataException Refusal(string typed) => new(
        $"-Since cannot be '{Printable.Text(typed)}'. Give a time, such as (Get-Date 14:30) or '2026-03-01 14:30', "
        + "or a duration back from now, such as 5m or 2h.");
}
