using System.Globalization;
using System.Text;

namespace Remember.Core.Coordination;

/// <summary>What a queue's map <c>doing</c> has for an item: a worker runs it, or it waits for another try.</summary>
/// <param name="Item">As it was in <c>todo</c>.</param>
/// <param name="Tries">How often it has been started, including a try that is under way.</param>
internal sealed record QueueEntry(Fact Item, int Tries)
{
    private const int LongestError = 2000;

    /// <summary>Names the worker for people, or is null if the item waits. The entry's key is that worker's token.</summary>
    public string? Worker { get; init; }

    /// <summary>Counts the worker's claims, so that it can tell one item from the next when a commit is in doubt.</summary>
    public long Claim { get; init; }

    /// <summary>Why the last try failed, if it waits.</summary>
    public string? Error { get; init; }

    /// <summary>When it may be tried again (UTC, by the brain's clock).</summary>
    public DateTime RetryAt { get; init; }

    /// <summary>Reads what people may have edited, or what a JSON file has turned into text.</summary>
    public static QueueEntry Read(Fact fact, Que at)
    {
        object? Field(string name) => (fact.Child(name) as Scalar)?.Value;

        var culture = CultureInfo.InvariantCulture;
        try
        {
            var item = fact.Child(nameof(Item)) ?? throw Errors.NotAQueueEntry(at);
            return new QueueEntry(item, Math.Clamp(Convert.ToInt32(Field(nameof(Tries)), culture), 0, int.MaxValue - 1))
            {
                Worker = Field(nameof(Worker))?.ToString(),
                Claim = Convert.ToInt64(Field(nameof(Claim)), culture),
                RetryAt = Field(nameof(RetryAt)) switch
                {
                    null => default,
                    DateTimeOffset time => time.UtcDateTime,
                    var time => Convert.ToDateTime(time, culture).ToUniversalTime(),
                },
            };
        }
        catch (Exception error) when (error is FormatException or InvalidCastException or OverflowException)
        {
            throw Errors.NotAQueueEntry(at);
        }
    }

    public Fact ForDoing() => Worker is null
        ? Record(Field(nameof(Error), ErrorText), Field(nameof(Tries), Tries), Field(nameof(RetryAt), RetryAt))
        : Record(Field(nameof(Tries), Tries), Field(nameof(Worker), Worker), Field(nameof(Claim), Claim));

    public Fact ForFailed(DateTime now) =>
        Record(Field(nameof(Error), ErrorText), Field(nameof(Tries), Tries), Field("Time", now.ToLocalTime()));

    /// <summary>Short, and with no half of a surrogate pair, so that every brain takes it.</summary>
    private string? ErrorText =>
        Error is null ? null : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(Quoting.Cut(Error, LongestError)));

    private static Pair Field(string name, object? value) => new(name, Scalar.Of(value));

    private FactMap Record(params Pair[] fields) => new([new(nameof(Item), Item), .. fields], caseSensitive: false, typeName: "");
}
