using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>A lock that someone holds.</summary>
/// <param name="Purpose">The start of the lease's name: lock, once, queue or job.</param>
internal sealed record HeldLock(Que Que, string Purpose, Holder Holder)
{
    /// <summary>The locks at and beneath a que, oldest first.</summary>
    public static IEnumerable<HeldLock> Beneath(Store store, Transaction tx, Que que) => store.Mounts.Keepers.Reached(que)
        .SelectMany(mount => InMount(tx, mount, que.Count > mount.At.Count ? que : mount.At))
        .OrderBy(held => held.Holder.Since);

    private static IEnumerable<HeldLock> InMount(Transaction tx, Mount mount, Que que) =>
        from lease in mount.Brain.Leases?.List(tx.Caller) ?? new Dictionary<string, Holder>()
        where lease.Value.Que.StartsWith(mount.Inner(que), KeyRule.Comparer(mount.Brain.CaseSensitive))
        select new HeldLock(mount.At.Concat(lease.Value.Que), LeaseNames.Purpose(lease.Key), lease.Value);
}
