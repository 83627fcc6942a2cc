using System.Globalization;
using System.Text.RegularExpressions;

namespace Remember.Core.Transfer;

/// <summary>What becomes of dates in JSON. The names and their meanings are those of ConvertFrom-Json.</summary>
internal enum DateKind
{
    /// <summary>A time with an offset becomes local, one with a Z is UTC, and one with neither has no zone.</summary>
    Default,
    Local,
    Utc,
    Offset,
    String,
}

/// <summary>Finds the dates among the texts of one JSON file.</summary>
/// <param name="kind">What the user asked for. Without it dates stay text, and the first one gives a warning.</param>
internal sealed partial class JsonDates(string path, DateKind? kind, ICaller caller)
{
    private DateKind? _kind = kind;

    public IEnumerable<Visit> In(IEnumerable<Visit> walk) => walk.Select(visit =>
        visit.Fact is Scalar { Value: string text } && Read(text) is { } date ? visit with { Fact = new Scalar(date) } : visit);

    /// <summary>The date that is to take the place of a text, if any.</summary>
    private object? Read(string text)
    {
        if (_kind == DateKind.String || Parse(text) is not var (time, zone))
        {
            return null;
        }

        if (_kind is null)
        {
            _kind = DateKind.String;
            caller.Warn($"{path} has dates, such as {text}. They are imported as text, which does not compare as a date. "
                + "Add -DateKind Default to get dates, or -DateKind String to keep the text without this warning.");
            return null;
        }

        return (_kind, zone) switch
        {
            (DateKind.Offset, DateTimeKind.Unspecified) => (object)InLocalZone(time.DateTime),
            (DateKind.Offset, _) => time,
            (DateKind.Local, DateTimeKind.Unspecified) => DateTime.SpecifyKind(time.DateTime, DateTimeKind.Local),
            (DateKind.Local, _) or (DateKind.Default, DateTimeKind.Local) => time.LocalDateTime,
            (DateKind.Default, DateTimeKind.Unspecified) => time.DateTime,
            _ => time.UtcDateTime,
        };
    }

    /// <summary>A time without a zone is given as if it were UTC. The zone is Local for any offset.</summary>
    private static (DateTimeOffset Time, DateTimeKind Zone)? Parse(string text)
    {
        if (text is [_, _, _, _, '-', _, _, '-', _, _, 'T', ..] && Iso().Match(text) is { Success: true } iso)
        {
            return DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
                ? (time, iso.Groups["offset"].Success ? DateTimeKind.Local : text[^1] == 'Z' ? DateTimeKind.Utc : default)
                : null;
        }

        return text is ['/', ..] && Milliseconds().Match(text) is { Success: true } match ? SinceEpoch(match) : null;
    }

    private static (DateTimeOffset, DateTimeKind)? SinceEpoch(Match match)
    {
        try
        {
            long milliseconds = long.Parse(match.Groups["ms"].Value, CultureInfo.InvariantCulture);
            var time = DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);
            return int.TryParse(match.Groups["offset"].Value, CultureInfo.InvariantCulture, out int offset)
                ? (time.ToOffset(new TimeSpan(offset / 100, offset % 100, 0)), DateTimeKind.Local)
                : (time, DateTimeKind.Utc);
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    /// <summary>The first and last days that .NET knows, which stand for "never", have no room for an offset.</summary>
    private static DateTimeOffset InLocalZone(DateTime time) =>
        time.Date == DateTime.MinValue || time.Date == DateTime.MaxValue.Date ? new(time, TimeSpan.Zero) : new(time);

    [GeneratedRegex(@"^[0-9-]{10}T[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,9})?(Z|(?<offset>[+-][0-9]{2}(:?[0-9]{2})?))?\z")]
    private static partial Regex Iso();

    /// <summary>As Windows PowerShell 5.1 writes a date.</summary>
    [GeneratedRegex(@"^/Date\((?<ms>-?[0-9]{1,15})(?<offset>[+-][0-9]{4})?\)/\z")]
    private static partial Regex Milliseconds();
}
