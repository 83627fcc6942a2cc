using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>The facts of a queue: the list <c>todo</c>, the map <c>doing</c> and the list <c>failed</c> beneath a que.</summary>
internal sealed class QueueFacts(Store store, Transaction tx, Que que)
{
    /// <summary>Putting an item first rewrites the list, and Ctrl+C should not have to wait for a long one.</summary>
    private const int LongestListToRewrite = 1000;

    private static readonly string KeyOfFullLength = RetryKey();

    private readonly Que _todo = que.Append("todo");
    private readonly Que _doing = que.Append("doing");
    private readonly LeafBrain _brain = store.Mounts.Serving(que).Brain;
    private TimeSpan _clockOffset;

    public Que Failed { get; } = que.Append("failed");

    /// <summary>The time by the brain's clock (UTC), which on a server may differ from ours.</summary>
    public DateTime Now => _brain.Time.GetUtcNow().UtcDateTime + _clockOffset;

    public int TodoCount => store.Peek(tx, _todo)?.Length ?? 0;

    public int FailedCount => store.Peek(tx, Failed)?.Length ?? 0;

    public bool IsDoingEmpty => store.List(tx, _doing, limit: 1).Count == 0;

    /// <summary>Fails if something else is where a part of the queue belongs, and tells whether any part is there.</summary>
    public bool Check()
    {
        bool IsThere(Que part, FactKind kind) => store.Peek(tx, part) is { } node
            && (node.Kind == kind || node.IsNull ? true : throw Errors.NotAQueue(que, part, kind));

        return IsThere(que, FactKind.Map)
            && (IsThere(_todo, FactKind.List) | IsThere(_doing, FactKind.Map) | IsThere(Failed, FactKind.List));
    }

    /// <summary>Makes steps one transaction, which holds only the queue. Every change below is made in one.</summary>
    public T Change<T>(Func<T> steps) => store.WhileLocked(tx, que, () =>
    {
        _clockOffset = (tx.SessionOf(_brain)?.Now - _brain.Time.GetUtcNow().UtcDateTime) ?? TimeSpan.Zero;
        return steps();
    });

    public Fact? TakeFirst() => store.Pop(tx, _todo, first: true);

    /// <summary>Why an entry cannot hold an item, which lies one level deeper there, or null if it can.</summary>
    public string? ObjectionTo(Fact item)
    {
        try
        {
            MountWriter.Admit(item, _doing.Append(KeyOfFullLength).Append(nameof(QueueEntry.Item)), _brain);
            return null;
        }
        catch (MemoryException error) when (error.Id == ErrorId.LimitExceeded)
        {
            return error.Message;
        }
    }

    public IEnumerable<(string Key, QueueEntry Entry)> ReadDoing() => (store.Recall(tx, _doing)?.Children ?? [])
        .Select(pair => (pair.Key, QueueEntry.Read(pair.Value, _doing.Append(pair.Key))));

    public bool Has(string key) => store.Peek(tx, _doing.Append(key)) is not null;

    public QueueEntry? Find(string key) =>
        store.Recall(tx, _doing.Append(key)) is { } fact ? QueueEntry.Read(fact, _doing.Append(key)) : null;

    public void Put(string key, QueueEntry entry) => store.Remember(tx, _doing.Append(key), entry.ForDoing());

    public void Remove(string key) => store.Forget(tx, _doing.Append(key));

    /// <summary>Removes an entry to try it again. One in a lower layer would stay, and be run for ever.</summary>
    public void Take(string key)
    {
        Remove(key);
        if (Has(key))
        {
            throw Errors.NotSupported(_brain.Name, $"remove {_doing.Append(key)}", "Run the queue on the store that has it.");
        }
    }

    /// <summary>Leaves an item in <c>doing</c> for any worker to take from a time on, and gives its key.</summary>
    public string Postpone(QueueEntry entry, DateTime until)
    {
        string key = RetryKey();
        Put(key, entry with { Worker = null, RetryAt = until });
        return key;
    }

    /// <summary>Moves the items of <c>failed</c> to the end of <c>todo</c>, and tells how many those were.</summary>
    public int RetryFailed()
    {
        var failed = store.Recall(tx, Failed)?.Children ?? [];
        if (failed.Count > 0)
        {
            store.Append(tx, _todo, [.. failed.Select(pair => QueueEntry.Read(pair.Value, Failed.Append(pair.Key)).Item)]);
            store.ForgetChildren(tx, Failed, [.. failed.Select(pair => pair.Key)]);
        }

        return failed.Count;
    }

    public void GiveUp(QueueEntry entry) => store.Append(tx, Failed, [entry.ForFailed(Now)]);

    private static string RetryKey() => $"retry-{Guid.NewGuid():N}";

    /// <summary>Makes an item the next to be taken, and does not count the try that it is in.</summary>
    public void PutBack(QueueEntry entry)
    {
        if (entry.Tries > 1 || TodoCount > LongestListToRewrite || Envelope.IsIn(store.RecallProtected(tx, _todo)))
        {
            Postpone(entry with { Tries = entry.Tries - 1 }, Now);
        }
        else
        {
            store.Update(tx, _todo, todo => new FactList([entry.Item, .. (todo as FactList)?.Elements ?? []]));
        }
    }
}
