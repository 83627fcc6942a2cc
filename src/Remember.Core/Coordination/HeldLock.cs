using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>A lock that someone holds.</summary>
/// <param name="Que">Null if it cannot be known: release 1 records only a digest of it.</param>
/// <param name="Purpose">The start of the lease's name: lock, once or queue.</param>
internal sealed record HeldLock(Que? Que, string Purpose, Holder Holder)
{
    /// <summary>The locks at and beneath a que, oldest first.</summary>
    public static IEnumerable<HeldLock> Beneath(Store store, Transaction tx, Que que) => store.Mounts.Keepers.Reached(que)
        .SelectMany(mount => InMount(tx, mount, que.Count > mount.At.Count ? que : mount.At))
        .OrderBy(held => held.Holder.Since);

    private static IEnumerable<HeldLock> InMount(Transaction tx, Mount mount, Que que)
    {
        var inner = mount.Inner(que);
        foreach (var (name, holder) in mount.Brain.Leases?.List(tx.Caller) ?? new Dictionary<string, Holder>())
        {
            string purpose = LeaseNames.Purpose(name);
            var locked = holder.Que ?? (name == LeaseNames.Of(purpose, mount, que) ? inner : null);
            if (locked?.StartsWith(inner, KeyRule.Comparer(mount.Brain.CaseSensitive)) ?? inner.IsRoot)
            {
                yield return new HeldLock(locked is null ? null : mount.At.Concat(locked), purpose, holder);
            }
        }
    }
}
