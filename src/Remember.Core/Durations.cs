using System.Globalization;

namespace Remember.Core;

/// <summary>The one rule for durations: a TimeSpan, its text, or a bare number of seconds.</summary>
internal static class Durations
{
    /// <summary>The longest span that the runtime's waits accept, about 24 days.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(int.MaxValue);

    /// <param name="value">What was given.</param>
    /// <param name="what">The parameter or option, as the subject of an error's sentence.</param>
    public static TimeSpan Parse(object? value, string what)
    {
        // TimeSpan itself would read "5" as five days, so numbers are tried first.
        string text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        TimeSpan? span = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
            ? Math.Abs(seconds) < TimeSpan.MaxValue.TotalSeconds ? TimeSpan.FromSeconds(seconds) : null
            : ParseClock(text);
        return span >= TimeSpan.Zero ? span.Value : throw Errors.InvalidDuration(what, value);
    }

    public static TimeSpan Waitable(TimeSpan span) => span < LongestWait ? span : LongestWait;

    /// <summary>TimeSpan would also read 48:00:00 as 48 days.</summary>
    private static TimeSpan? ParseClock(string text) =>
        text.Split(':') is [var first, var minutes, var seconds]
        && ushort.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out ushort hours) && hours > 0
            ? ParseClock($"0:{minutes}:{seconds}") + TimeSpan.FromHours(hours)
            : TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var span) ? span : null;
}
