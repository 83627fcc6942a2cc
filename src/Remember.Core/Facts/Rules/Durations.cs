using System.Globalization;

namespace Remember.Core.Facts;

/// <summary>The one rule for durations: a TimeSpan, its text, or a number of seconds or of a unit such as 5m.</summary>
internal static class Durations
{
    /// <summary>The longest span that the runtime's waits accept, about 24 days.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(int.MaxValue);

    /// <param name="what">The parameter or option, as the subject of an error's sentence.</param>
    public static TimeSpan Parse(object? value, string what) => value is decimal number
        ? throw Errors.DaysOrSeconds(what, number.ToString(CultureInfo.InvariantCulture))
        : TryParse(Convert.ToString(value, CultureInfo.InvariantCulture) ?? "") ?? throw Errors.InvalidDuration(what, value);

    public static TimeSpan? TryParse(string text)
    {
        // TimeSpan itself would read "5" as five days, so numbers are tried first.
        int? unit = text is [.., var last] ? SecondsIn(last) : null;
        bool isNumber = double.TryParse(
            unit is null ? text : text[..^1], NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        var span = isNumber ? FromSeconds(number * (unit ?? 1)) : ParseClock(text);
        return span >= TimeSpan.Zero ? span : null;
    }

    public static TimeSpan Waitable(TimeSpan span) => span < LongestWait ? span : LongestWait;

    private static int? SecondsIn(char unit) =>
        char.ToLowerInvariant(unit) switch { 's' => 1, 'm' => 60, 'h' => 60 * 60, 'd' => 24 * 60 * 60, _ => null };

    private static TimeSpan? FromSeconds(double seconds) =>
        Math.Abs(seconds) < TimeSpan.MaxValue.TotalSeconds ? TimeSpan.FromSeconds(seconds) : null;

    private static TimeSpan? ParseClock(string text)
    {
        // TimeSpan would read 48:00:00 as 48 days, so the hours are taken apart.
        if (text.Split(':') is [var first, var minutes, var seconds]
            && ushort.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out ushort hours)
            && hours > 0)
        {
            return ParseClock($"0:{minutes}:{seconds}") + TimeSpan.FromHours(hours);
        }

        // 5:00 could be hours or minutes.
        return text.Count(c => c == ':') > 1 && TimeSpan.TryParse(text, CultureInfo.InvariantCulture, out var span) ? span : null;
    }
}
