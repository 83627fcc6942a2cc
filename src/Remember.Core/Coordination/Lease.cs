using Remember.Core.Brains;
using Remember.Core.Leases;
using Remember.Core.Sql;
using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>One caller's hold on a lock. It is renewed in the background, and the same caller may take it again.</summary>
internal sealed class Lease : IDisposable
{
    public static readonly TimeSpan DefaultTerm = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan ShortestTerm = TimeSpan.FromMilliseconds(100);

    private readonly Transaction _tx;
    private readonly ILeases _leases;
    private readonly string _name;
    private readonly string _key;
    private readonly Guid _token;
    private readonly Que _que;
    private readonly TimeSpan _term;
    private readonly ITimer _renewal;
    private readonly object _renewing = new();
    private int _depth = 1;

    private Lease(Transaction tx, LeafBrain brain, string name, string key, Guid token, Que que, TimeSpan term)
    {
        _tx = tx;
        _leases = brain.Leases!;
        _name = name;
        _key = key;
        _token = token;
        _que = que;
        _term = term;
        _renewal = brain.Time.CreateTimer(_ => Quietly(Renew), null, term / 3, term / 3);
    }

    /// <param name="tx">Who takes it.</param>
    /// <param name="store">The store.</param>
    /// <param name="purpose">Keeps apart the locks that different commands take on one que.</param>
    /// <param name="que">What to lock. Nothing need be there, and ques above and beneath it are other locks.</param>
    /// <param name="timeout">Null to wait as long as it takes, except in a transaction, where others wait on this one.</param>
    /// <param name="term">How long the lock outlives a holder that dies.</param>
    public static Lease Take(Transaction tx, Store store, string purpose, Que que, TimeSpan? timeout, TimeSpan term)
    {
        var mount = store.Mounts.Serving(que);
        var brain = mount.Brain;
        var leases = brain.Leases
            ?? throw Errors.NotSupported(brain.Name, "hold locks", $"Put {que} on a Memory, Sqlite, Yaml or Postgres brain.");
        if (term < ShortestTerm)
        {
            throw Errors.LeaseTooShort(ShortestTerm);
        }

        term = Durations.Waitable(term);
        timeout ??= tx.IsOpen ? brain.Timeout : null;

        string name = $"{purpose}:{SqlText.Digest(mount.Inner(que).Folded(brain.CaseSensitive))}";
        string key = $"{name} {brain.LockName}";
        if (tx.Locks.GetValueOrDefault(key) is Lease held)
        {
            held._depth++;
            return held;
        }

        timeout = tx.InterruptsHolderOf(key) ? TimeSpan.Zero : timeout;
        using var polling = new PollTimer(tx, brain.Time, timeout);
        while (true)
        {
            var now = brain.Time.GetUtcNow().UtcDateTime;
            var candidate = new Holder(Guid.NewGuid(), Environment.MachineName, Environment.ProcessId, now);
            var holder = leases.Acquire(tx, name, candidate, term);
            if (holder.Token == candidate.Token)
            {
                var lease = new Lease(tx, brain, name, key, holder.Token, que, term);
                tx.Locks[key] = lease;
                return lease;
            }

            if (!polling.Pause())
            {
                throw Errors.LockTimeout(que, timeout!.Value, holder.ToString());
            }
        }
    }

    /// <summary>Fails unless the lock has been this holder's all along, and still is.</summary>
    public void Confirm()
    {
        if (!Renew(_tx))
        {
            throw Errors.LockLost(_que, _term);
        }
    }

    /// <summary>In a transaction the lock is kept to the end, so that the next holder sees what was done under it.</summary>
    public void Dispose()
    {
        if (_tx.IsOpen)
        {
            _tx.WhenEnded(Leave);
        }
        else
        {
            Leave();
        }
    }

    /// <summary>A renewal that fails is tried again, and a lease that cannot be released runs out.</summary>
    private static void Quietly(Func<ICaller, bool> step)
    {
        try
        {
            step(ICaller.Nobody);
        }
        catch (MemoryException)
        {
        }
    }

    private bool Renew(ICaller caller)
    {
        // A renewal that is under way ends before the release, and none starts after it.
        lock (_renewing)
        {
            return _depth > 0 && _leases.Renew(caller, _name, _token, _term);
        }
    }

    private void Leave()
    {
        lock (_renewing)
        {
            if (--_depth == 0)
            {
                _tx.Locks.Remove(_key);
                _renewal.Dispose();
                Quietly(caller => _leases.Release(caller, _name, _token));
            }
        }
    }
}
