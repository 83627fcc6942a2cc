using System.Globalization;
using System.Runtime.CompilerServices;

namespace RememberModule.Commands;

/// <summary>Takes a time, or a duration back from now. A time that names no zone is local.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SinceAttribute([CallerMemberName] string name = "") : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData) => Ques.AsTyped(inputData) switch
    {
        DateTime time => time,
        DateTimeOffset time => time.UtcDateTime,
        TimeSpan { Ticks: >= 0 } span => Ago(span),
        string and [.., var unit] text when char.IsLetter(unit) && Durations.TryParse(text) is { } span => Ago(span),
        string text when HasDate(text) => LanguagePrimitives.ConvertTo<DateTime>(text),

        // A bare number could be a Unix time, and 14:34:05 a time of day. As durations, they would undo far too much.
        var other => throw new ArgumentTransformationMetadataException(
            $"-{name} cannot be '{Printable.Text($"{other}")}'. Give a time with its date, such as (Get-Date 14:30) or "
            + "'2026-03-01 14:30', or a duration back from now with its unit, such as 5m, 2h or '7d' in quotes."),
    };

    private static bool HasDate(string text) => text.AsSpan().ContainsAny('-', '/', ' ')
        && DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.NoCurrentDateDefault, out var time)
        && time.Year > 1;

    private static DateTime Ago(TimeSpan span) => new(Math.Max(DateTime.UtcNow.Ticks - span.Ticks, 0), DateTimeKind.Utc);
}
