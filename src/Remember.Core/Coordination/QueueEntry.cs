using System.Globalization;
using static Remember.Core.Coordination.RecordFields;

namespace Remember.Core.Coordination;

/// <summary>What a queue's map <c>doing</c> has for an item: a worker runs it, or it waits for another try.</summary>
/// <param name="Item">As it was in <c>todo</c>.</param>
/// <param name="Tries">How often it has been started, including a try that is under way.</param>
internal sealed record QueueEntry(Fact Item, int Tries)
{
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
        var culture = CultureInfo.InvariantCulture;
        try
        {
            var item = fact.Child(nameof(Item)) ?? throw Errors.NotAQueueEntry(at);
            return new QueueEntry(item, Math.Clamp(Convert.ToInt32(fact.Field(nameof(Tries)), culture), 0, int.MaxValue - 1))
            {
                Worker = fact.Field(nameof(Worker))?.ToString(),
                Claim = Convert.ToInt64(fact.Field(nameof(Claim)), culture),
                RetryAt = fact.Time(nameof(RetryAt)) ?? default,
            };
        }
        catch (Exception error) when (error is FormatException or InvalidCastException or OverflowException)
        {
            throw Errors.NotAQueueEntry(at);
        }
    }

    public Fact ForDoing() => Worker is null
        ? Record(Named(nameof(Error), ErrorText(Error)), Named(nameof(Tries), Tries), Named(nameof(RetryAt), RetryAt))
        : Record(Named(nameof(Tries), Tries), Named(nameof(Worker), Worker), Named(nameof(Claim), Claim));

    public Fact ForFailed(DateTime now) =>
        Record(Named(nameof(Error), ErrorText(Error)), Named(nameof(Tries), Tries), Named("Time", now.ToLocalTime()));

    private FactMap Record(params Pair[] fields) => new([new(nameof(Item), Item), .. fields], caseSensitive: false, typeName: "");
}
