using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>Lets scripts that share a store take turns.</summary>
internal static class Coordinator
{
    public static void WithLock(this Store store, Transaction tx, Que que, TimeSpan? timeout, TimeSpan term, Action block)
    {
        using var lease = Lease.Take(tx, store, "lock", que, timeout, term);
        block();
        lease.Confirm();
    }
}
