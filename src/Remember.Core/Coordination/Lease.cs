using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>One caller's hold on a lock. It is renewed in the background, and the same caller may take it again.</summary>
internal sealed class Lease : IDisposable
{
    public static readonly TimeSpan DefaultTerm = TimeSpan.FromSeconds(30);

    private readonly Transaction _tx;
    private readonly LeaseGroup _group;
    private readonly string _key;
    private readonly Que _que;
    private string _name;
    private int _depth = 1;

    private Lease(Transaction tx, LeaseGroup group, string name, string key, Que que) =>
        (_tx, _group, _name, _key, _que) = (tx, group, name, key, que);

    /// <summary>Tells this holding from every other.</summary>
    public Guid Token => _group.Token;

    /// <summary>Whether its holder has taken it again.</summary>
    public bool IsNested => _depth > 1;

    /// <param name="purpose">Keeps apart the locks that different commands take on one que.</param>
    /// <param name="que">What to lock. Nothing need be there, and ques above and beneath it are other locks.</param>
    /// <param name="timeout">Null to wait as long as it takes, except in a transaction, where others wait on this one.</param>
    /// <param name="term">How long the lock outlives a holder that is cut off.</param>
    /// <param name="holders">How many may hold it at once.</param>
    public static Lease Take(
        Transaction tx, Store store, string purpose, Que que, TimeSpan? timeout, TimeSpan term, int holders = 1)
    {
        var mount = store.Mounts.Keepers.Serving(que);
        string name = LeaseNames.Of(purpose, mount, que);
        string key = $"{name} {mount.Brain.LockName}";
        var group = LeaseGroup.For(tx, mount.Brain, que, term);
        using var joined = new Tentative(group.Dispose);
        if (Holdings.Of(tx).Leases.TryGetValue(key, out var held))
        {
            held._depth++;
            return held;
        }

        bool isHopeless = Holdings.InterruptedBy(tx).Any(other => other.Leases.ContainsKey(key));
        timeout = isHopeless ? TimeSpan.Zero : timeout ?? (tx.IsOpen ? mount.Brain.Timeout : null);
        var lease = new Lease(tx, group, name, key, que);
        lease.Wait(mount.Inner(que), mount.Brain.Time, timeout, holders);
        return Holdings.Of(tx).Leases[key] = joined.Keep(lease);
    }

    /// <summary>Fails unless the lock has been this holder's all along, and still is.</summary>
    public void Confirm()
    {
        if (!_group.Holds(_name))
        {
            throw Errors.LockLost(_que, _group.Term);
        }
    }

    /// <summary>In a transaction the lock is kept to the end, so that the next holder sees what was done under it.</summary>
    public void Dispose() => _tx.WhenEnded(() =>
    {
        if (--_depth == 0)
        {
            Holdings.Of(_tx).Leases.Remove(_key);
            _group.Dispose();
        }
    });

    private void Wait(Que inner, TimeProvider time, TimeSpan? timeout, int holders)
    {
        // A lock for several is that many leases with one line of waiters. The first is the plain lock.
        string first = _name;
        var names = Enumerable.Range(0, holders).Select(place => place == 0 ? first : $"{first}:{place}");
        Holder? seen = null;
        bool TryTake()
        {
            var held = holders == 1 ? null : _group.Leases.List(_tx.Caller);
            string? taken = names.FirstOrDefault(name =>
                held?.ContainsKey(name) != true && (seen = _group.Acquire(name, inner)).Token == _group.Token);
            _name = taken ?? first;
            return taken is not null;
        }

        string Holder() => (_group.Leases.List(_tx.Caller).GetValueOrDefault(_name) ?? seen)?.ToString() ?? "another caller";

        using var polling = new PollTimer(_tx.Caller, time, timeout);
        using var ticket = _group.Leases.NewTicket(_tx.Caller, _name);
        if (!FairWait.Take(_tx.Caller, ticket, polling, TryTake, () => $"Waiting for {Holder()}, which has the lock on {_que}"))
        {
            throw Errors.LockTimeout(_que, timeout!.Value, Holder());
        }
    }
}
