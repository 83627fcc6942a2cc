using System.Runtime.CompilerServices;

namespace RememberModule.Commands;

/// <summary>Takes a time, or a duration back from now. A time that names no zone is local.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SinceAttribute([CallerMemberName] string name = "") : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => Ques.Unwrap(inputData) switch
    {
        DateTime time => time,
        DateTimeOffset time => time.UtcDateTime,
        string text when HasDate(text) => LanguagePrimitives.ConvertTo<DateTime>(text),

        // Taken for a duration, a time of day such as 14:30 would undo many hours.
        string text when text.Count(c => c == ':') == 1 => throw Refusal(text),
        _ => Ago(inputData),
    };

    private static bool HasDate(string text) =>
        text.AsSpan().ContainsAny('-', '/', ' ') && LanguagePrimitives.TryConvertTo(text, out DateTime _);

    private DateTime Ago(object given)
    {
        string? typed = null;
        try
        {
            typed = LanguagePrimitives.ConvertTo<string>(DayLiterals.Restore(given, name));
            return new DateTime(Math.Max(DateTime.UtcNow.Ticks - Durations.Parse(typed, name).Ticks, 0), DateTimeKind.Utc);
        }
        catch (MemoryException error)
        {
            throw typed is null ? new ArgumentTransformationMetadataException(error.Message) : Refusal(typed);
        }
    }

    private ArgumentTransformationMetadataException Refusal(string typed) => new(
        $"-{name} cannot be '{Printable.Text(typed)}'. Give a time, such as (Get-Date 14:30) or '2026-03-01 14:30', "
        + "or a duration back from now, such as 5m or 2h.");
}
