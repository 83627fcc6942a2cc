using System.Collections.ObjectModel;
using System.Globalization;

namespace RememberModule.Blocks;

/// <summary>The block of -ExpiresFrom, which reads a duration or a time from a step's output.</summary>
internal static class ExpiryBlock
{
    private const string Advice = "It must give one duration, such as a number of seconds, or one time.";

    /// <summary>No token lasts 31 years, but every Unix time since 2001 is larger than this.</summary>
    private const double UnixTime = 1e9;

    public static Lifetime Invoke(ScriptBlock block, Collection<PSObject> output, Que que)
    {
        var given = WatchedBlock.Invoke(block, [WatchedBlock.AsResult(output)]);

        // The messages quote no text, since the output may be a secret.
        return (given.Count == 1 ? Ques.AsTyped(given[0]) : null) switch
        {
            null => throw Errors.NotAnExpiry(que, given.Count > 1 ? "several values" : "nothing", Advice),
            DateTime time => new(null, time.ToUniversalTime()),
            DateTimeOffset time => new(null, time.UtcDateTime),
            decimal number => new(Durations.Parse(number, "-ExpiresFrom")),
            var other => FromText(LanguagePrimitives.ConvertTo<string>(other), que)
                ?? throw Errors.NotAnExpiry(que, $"a {other.GetType().Name} that is neither a duration nor a time", Advice),
        };
    }

    private static Lifetime? FromText(string text, Que que)
    {
        var culture = CultureInfo.InvariantCulture;
        if (double.TryParse(text, NumberStyles.Float, culture, out double seconds) && seconds is < 0 or >= UnixTime)
        {
            throw seconds < 0
                ? Errors.NotAnExpiry(
                    que, "a negative number", "Either the output lacks the property that it reads, or it subtracts too much.")
                : Errors.NotAnExpiry(
                    que, "a number that looks like a Unix time", "Convert it with [DateTimeOffset]::FromUnixTimeSeconds().");
        }

        // Without a date, 5:00 would pass for five o'clock today.
        return Durations.TryParse(text) is { } span ? new Lifetime(span)
            : text.AsSpan().ContainsAny('-', '/', ' ') && DateTimeOffset.TryParse(text, culture, out var time)
            ? new Lifetime(null, time.UtcDateTime)
            : null;
    }
}
