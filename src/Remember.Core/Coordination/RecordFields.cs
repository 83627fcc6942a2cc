using System.Globalization;
using System.Text;

namespace Remember.Core.Coordination;

/// <summary>Fields in the records of queues and jobs. People may edit those, and JSON turns a time into text.</summary>
internal static class RecordFields
{
    private const int LongestError = 2000;

    public static object? Field(this Fact record, string name) => (record.Child(name) as Scalar)?.Value;

    /// <exception cref="FormatException">The field is no time.</exception>
    public static DateTime? Time(this Fact record, string name) => record.Field(name) switch
    {
        null => null,
        DateTime time => time.ToUniversalTime(),
        DateTimeOffset time => time.UtcDateTime,
        var other => DateTime.Parse($"{other}", CultureInfo.InvariantCulture).ToUniversalTime(),
    };

    public static Pair Named(string name, object? value) => new(name, Scalar.Of(value));

    /// <summary>Short, and with no half of a surrogate pair, so that every brain takes it.</summary>
    public static string? ErrorText(string? error) =>
        error is null ? null : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(Quoting.Cut(error, LongestError)));
}
