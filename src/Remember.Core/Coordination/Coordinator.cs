using Remember.Core.Facts;
using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>The ways in which scripts that share a store take turns and wait for each other.</summary>
internal static class Coordinator
{
    public static void WithLock(this Store store, Transaction tx, Que que, TimeSpan? timeout, TimeSpan term, Action block)
    {
        using var lease = Lease.Take(tx, store, "lock", que, timeout, term);
        block();
        lease.Confirm();
    }

    /// <summary>The fact at a que, which one caller among all makes if it is missing. No writer is held off meanwhile.</summary>
    public static Fact Once(this Store store, Transaction tx, Que que, Lifetime lifetime, TimeSpan term, Func<Fact> make)
    {
        if (que.IsRoot)
        {
            throw Errors.InvalidQue(
                "The root always exists, so a block given for it would never run. Give a que that names the step.");
        }

        using var lease = Lease.Take(tx, store, "once", que, timeout: null, term);
        if (store.Recall(tx, que) is { } done)
        {
            return done;
        }

        // A step whose result cannot be recorded would run again every time, so it does not run at all.
        store.CheckWritable(tx, que, lifetime);
        var made = make();
        lease.Confirm();
        return store.ThenRecall(tx, que, () => store.Remember(tx, que, made, force: false, lifetime)) ?? made;
    }
}
