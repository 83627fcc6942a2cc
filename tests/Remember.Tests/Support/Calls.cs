using Remember.Core.Coordination;
using Remember.Core.Undo;

namespace Remember.Tests;

/// <summary>A store's methods with the thread as the caller, so that a test need not pass a transaction to each.</summary>
internal static class Calls
{
    [ThreadStatic]
    private static Transaction? t_current;

    public static Transaction Tx => t_current ??= new Transaction(ICaller.Nobody);

    /// <summary>Makes calls as another caller.</summary>
    public static void As(ICaller caller, Action calls)
    {
        var outer = t_current;
        t_current = new Transaction(caller);
        try
        {
            calls();
        }
        finally
        {
            t_current = outer;
        }
    }

    extension(Store store)
    {
        public Fact? Recall(Que que) => store.Recall(Tx, que);

        public bool Contains(Que que) => store.Contains(Tx, que);

        public Node? Peek(Que que, bool withMountPoints = false) => store.Peek(Tx, que, withMountPoints);

        public IReadOnlyList<Child> List(Que que, bool withMountPoints = false, int limit = int.MaxValue) =>
            store.List(Tx, que, withMountPoints, limit);

        public IEnumerable<Entry> RecallEach(Que que, bool recurse = false) => Entries.RecallEach(store, Tx, que, recurse);

        public void Remember(Que que, Fact fact, bool force = false, Lifetime lifetime = default) =>
            store.Remember(Tx, que, fact, force, lifetime);

        public void Append(Que que, IReadOnlyList<Fact> elements, bool force = false) => store.Append(Tx, que, elements, force);

        public Fact? Update(Que que, Func<Fact?, Fact?> change, bool force = false) => store.Update(Tx, que, change, force);

        public void Forget(Que que, bool force = false) => store.Forget(Tx, que, force);

        public void ForgetChildren(Que que, IReadOnlyCollection<string> keys) => store.ForgetChildren(Tx, que, keys);

        public void ForgetWhen(Que que, Func<object?, Fact, bool> condition) =>
            Entries.ForgetWhen(store, Tx, que, condition);

        public Fact? Pop(Que que, bool first) => store.Pop(Tx, que, first);

        public void Undo(Transaction tx, Que que, DateTime? since, bool force) => new Undoing(store, tx, force).Undo(que, since);

        public void Undo(Transaction tx, IEnumerable<Change> lines, bool force) => new Undoing(store, tx, force).Undo(lines);

        public T RunTransaction<T>(Func<T> block) => store.RunTransaction(Tx, block);

        public void WithLock(Que que, TimeSpan? timeout, TimeSpan term, Action block)
        {
            using var lease = Lease.Take(Tx, store, "lock", que, timeout, term);
            block();
            lease.Confirm();
        }
    }
}
