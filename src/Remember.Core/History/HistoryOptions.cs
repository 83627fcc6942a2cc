using System.Globalization;

namespace Remember.Core.History;

/// <summary>What one brain was asked to keep. What its database has recorded comes first, so that all writers agree.</summary>
internal sealed class HistoryOptions(BrainOptions options, TimeSpan defaultAge)
{
    public const long DefaultSize = 32 << 20;

    public static readonly TimeSpan UsualAge = TimeSpan.FromDays(7);

    private static readonly string[] Units = ["KB", "MB", "GB"];

    /// <summary>Starts at a random count, so that short-lived processes trim too.</summary>
    private long _written = Random.Shared.NextInt64(1L << 48);

    public TimeSpan? Age { get; } = options.Duration(BrainOptions.History);

    public long? Size { get; } = options.Text("HistorySize") is { } text ? ParseSize(text) : null;

    public TimeSpan DefaultAge => defaultAge;

    /// <summary>Counts the bytes of a change, and tells whether their total has passed a multiple of the interval.</summary>
    public bool Passes(long bytes, long interval) => Interlocked.Add(ref _written, bytes) % interval < bytes;

    private static long ParseSize(string text)
    {
        int unit = Array.FindIndex(Units, name => text.EndsWith(name, StringComparison.OrdinalIgnoreCase));
        string number = unit < 0 ? text : text[..^2];
        bool isNumber = double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double size);
        size *= 1L << (10 * (unit + 1));
        return isNumber && size is >= 1024 and < long.MaxValue ? (long)size : throw Errors.InvalidOption(
            $"The option HistorySize cannot be '{text}'. Give a size of at least 1KB, such as 32MB. "
            + "To keep no history, give History = 0.");
    }
}
