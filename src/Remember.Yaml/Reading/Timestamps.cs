using System.Globalization;
using System.Text.RegularExpressions;

namespace Remember.Yaml.Reading;

/// <summary>
/// Times under the tag <c>!!timestamp</c>. YAML allows a space before the offset; we use that to tell a local
/// <see cref="DateTime"/> from a <see cref="DateTimeOffset"/>, so that each comes back as what it was.
/// </summary>
internal static partial class Timestamps
{
    private const string Clock = "HH:mm:ss.FFFFFFF";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    public static string Spell(DateTimeOffset time) => time.ToString($"yyyy-MM-ddT{Clock}zzz", Invariant);

    public static string Spell(DateTime time) => time.ToString(
        time switch
        {
            { Kind: DateTimeKind.Utc } => $"yyyy-MM-ddT{Clock}Z",

            _ when ScalarText.HasInstant(time) => $"yyyy-MM-dd {Clock} zzz",
            _ => $"yyyy-MM-ddT{Clock}",
        },
        Invariant);

    /// <summary>The time, or null if the text is not one.</summary>
    public static object? Read(string text)
    {
        var parts = Pattern().Match(text).Groups;
        string zone = parts["zone"].Value;
        string full = $"{parts["date"]} {parts["clock"]} {(zone is "" or "Z" ? "+0" : zone)}";
        if (!parts[0].Success || !DateTimeOffset.TryParse(full, Invariant, out var time))
        {
            return null;
        }

        return zone switch
        {
            "" => time.DateTime,
            "Z" => time.UtcDateTime,
            _ => parts["gap"].Length > 0 ? time.LocalDateTime : (object)time,
        };
    }

    [GeneratedRegex(@"^(?<date>\d{4}-\d\d?-\d\d?)"
        + @"(?:(?:[Tt]|[ \t]+)(?<clock>\d\d?:\d\d:\d\d(?:\.\d+)?)(?<gap>[ \t]*)(?<zone>Z|[-+]\d\d?(?::\d\d)?)?)?$")]
    private static partial Regex Pattern();
}
