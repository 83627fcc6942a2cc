using Remember.Core.Brains;
using Remember.Core.Facts;
using Remember.Core.Stores;

namespace Remember.Core.Transfer;

/// <summary>Takes whole trees out of a store and puts them in, each in one step.</summary>
internal static class Snapshots
{
    /// <summary>What is at a que at one moment, fit to leave the process, with the deadline that it inherits.</summary>
    public static Fact Snapshot(this Store store, Transaction tx, Que que)
    {
        Fact? Read() =>
            store.Recall(tx, que) is { } fact ? fact.WithDeadline(store.Peek(tx, que)?.Deadline ?? fact.Deadline) : null;

        // One brain gives a moment by itself. Several agree on one only while their writers are held off.
        var snapshot = store.Mounts.Beneath(que).Length == 0 ? Read() : store.WhileLocked(tx, que, Read);
        return Refitting.Portable(snapshot ?? throw Errors.NothingToExport(que), que);
    }

    /// <summary>Replaces what is at a que. An empty root has nothing to protect, so that needs no force.</summary>
    public static void Restore(this Store store, Transaction tx, Que que, Fact fact, bool force) =>
        store.WhileLocked(tx, que, () => store.Remember(tx, que, fact, force || IsEmptyRoot(tx, store, que)));

    /// <summary>Where both sides have a map, adds to it key by key. Anything else is replaced.</summary>
    public static void Merge(this Store store, Transaction tx, Que que, Fact fact, bool force) => store.WhileLocked(tx, que, () =>
    {
        if (fact is not FactMap map || store.Peek(tx, que)?.Kind != FactKind.Map)
        {
            store.Restore(tx, que, fact, force);
            return;
        }

        // Key by key, twins that differ only in case would overwrite each other unnoticed.
        if (!store.Mounts.Serving(que).Brain.CaseSensitive && map.CaseTwin() is { } twin)
        {
            throw Errors.DuplicateKey(que, twin);
        }

        foreach (var (key, child) in fact.Children)
        {
            store.Merge(tx, que.Append(key), child.WithDeadline(Expiry.Earlier(child.Deadline, fact.Deadline)), force);
        }
    });

    private static bool IsEmptyRoot(Transaction tx, Store store, Que que) =>
        que.IsRoot && store.Peek(tx, que)?.Kind == FactKind.Map && store.List(tx, que, limit: 1).Count == 0;
}
