using RememberModule.Conversion;

namespace RememberModule.Parameters;

/// <summary>Takes a time, or a duration back from now. A time that names no zone is local.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SinceAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => Ques.Unwrap(inputData) switch
    {
        DateTime time => time,
        DateTimeOffset time => time.UtcDateTime,
        string text when IsTime(text) => LanguagePrimitives.ConvertTo<DateTime>(text),
        _ => Ago((TimeSpan)new DurationAttribute().Transform(engineIntrinsics, inputData)),
    };

    /// <summary>Text with a date in it. '14:30' alone is a duration, as it is for every other parameter.</summary>
    private static bool IsTime(string text) =>
        text.AsSpan().ContainsAny('-', '/', ' ') && LanguagePrimitives.TryConvertTo(text, out DateTime _);

    private static DateTime Ago(TimeSpan span) =>
        new(Math.Max(DateTime.UtcNow.Ticks - span.Ticks, 0), DateTimeKind.Utc);
}
