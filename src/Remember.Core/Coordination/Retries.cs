using System.Diagnostics;
using System.Text;
using Remember.Core.Transfer;

namespace Remember.Core.Coordination;

/// <summary>
/// One worker's view of the items that need another try, because their block failed or their worker died. <c>doing</c> can
/// be large, so it is read only now and then, and what was seen there is checked before it is used.
/// </summary>
internal sealed class Retries(QueueFacts queue, ICaller caller, ILeases leases, RetryPolicy policy)
{
    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(500);

    private readonly PriorityQueue<string, DateTime> _waiting = new();
    private long _surveyed;
    private TimeSpan _rest;

    public int GivenUp { get; private set; }

    /// <summary>Which item was the last to go to <c>failed</c>, and why.</summary>
    public string LastError { get; private set; } = "";

    public bool IsOneDue => _waiting.TryPeek(out _, out var time) && time <= queue.Now;

    /// <summary>Learns what waits, and takes their items from dead workers. It takes at most a tenth of the time.</summary>
    public void Survey(string? ownKey)
    {
        if (Stopwatch.GetElapsedTime(_surveyed) < _rest)
        {
            return;
        }

        long started = Stopwatch.GetTimestamp();
        var entries = queue.ReadDoing().Where(one => one.Key != ownKey).ToLookup(one => one.Entry.Worker is null);
        _waiting.Clear();
        _waiting.EnqueueRange(entries[true].Select(one => (one.Key, one.Entry.RetryAt)));
        string[] dead = [.. entries[false].Select(one => one.Key).Where(IsDead)];
        (_surveyed, _rest) = (Stopwatch.GetTimestamp(), ShortestRest + (Stopwatch.GetElapsedTime(started) * 10));
        foreach (string key in dead)
        {
            Count(key, entry => IsDead(key) ? $"Its worker, {entry.Worker}, died or was disconnected." : null, atOnce: true);
        }
    }

    /// <summary>Removes an entry whose time has come and gives it, as a part of a change to the queue.</summary>
    public QueueEntry? TakeDue()
    {
        while (IsOneDue)
        {
            string key = _waiting.Dequeue();
            if (queue.Find(key) is { } entry)
            {
                queue.Take(key);
                return entry;
            }
        }

        return null;
    }

    /// <summary>Takes the first item of <c>todo</c>, as a part of a change. One that fits no entry fails, as JSON text.</summary>
    public QueueEntry? TakeNew()
    {
        Fact? item;
        while ((item = queue.TakeFirst()) is not null && queue.ObjectionTo(item) is { } objection)
        {
            using var json = new MemoryStream();
            JsonExport.Write(json, Visit.Whole(Refitting.Portable(item, queue.Failed)));
            queue.GiveUp(new QueueEntry(new Scalar(Encoding.UTF8.GetString(json.ToArray())), 0) { Error = objection });
            (GivenUp, LastError) = (GivenUp + 1, objection);
            caller.Warn($"An item cannot be run, and is now in {queue.Failed}, as JSON text: {objection}");
        }

        return item is null ? null : new QueueEntry(item, 0);
    }

    /// <summary>Records that the try at a key has failed, and warns. It returns false if the entry has gone.</summary>
    public bool Count(string key, Func<QueueEntry, string?> why, bool atOnce = false)
    {
        bool isLastTry = false;
        string? warning = queue.Change(() =>
        {
            if (queue.Find(key) is not { } entry || why(entry) is not { } error)
            {
                return null;
            }

            queue.Take(key);
            isLastTry = entry.Tries >= policy.MaxTries;
            string next = Schedule(entry with { Error = error }, atOnce ? TimeSpan.Zero : policy.PauseAfter(entry.Tries));
            return $"Try {entry.Tries} of {policy.MaxTries} failed for {policy.Describe(entry.Item)}, which {next}: {error}";
        });
        if (warning is not null)
        {
            GivenUp += isLastTry ? 1 : 0;
            caller.Warn(warning);
        }

        return warning is not null;
    }

    private string Schedule(QueueEntry entry, TimeSpan pause)
    {
        if (entry.Tries >= policy.MaxTries)
        {
            queue.GiveUp(entry);
            LastError = $"{policy.Describe(entry.Item)}: {entry.Error}";
            return $"is now in {queue.Failed}";
        }

        var due = queue.Now + pause;
        _waiting.Enqueue(queue.Postpone(entry, due), due);
        return pause == TimeSpan.Zero ? "is tried again" : $"is tried again in {Errors.Seconds(pause)}";
    }

    private bool IsDead(string key) =>
        !Guid.TryParse(key, out var token) || leases.TimeLeft(caller, LeaseNames.OfWorker(token), token) <= TimeSpan.Zero;
}

/// <summary>How a worker treats items that fail.</summary>
/// <param name="MaxTries">After this many, an item goes to <c>failed</c>.</param>
/// <param name="RetryAfter">The pause after the first try. Each later one is twice as long.</param>
/// <param name="MaxFailures">How many items may fail before the worker stops. With null it finishes, and then fails.</param>
internal sealed record RetryPolicy(int MaxTries, TimeSpan RetryAfter, int? MaxFailures, Func<Fact, string> Describe)
{
    private const double LongestPauseDays = 36500;

    public TimeSpan PauseAfter(int tries) =>
        TimeSpan.FromSeconds(Math.Min(Math.ScaleB(RetryAfter.TotalSeconds, tries - 1), LongestPauseDays * 86400));
}
