using Remember.Core.Brains;
using Remember.Core.Sql;
using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>One thread's hold on a lock. It is renewed in the background, and the same thread may take it again.</summary>
internal sealed class Lease : IDisposable
{
    public static readonly TimeSpan DefaultTerm = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan ShortestTerm = TimeSpan.FromMilliseconds(100);

    [ThreadStatic]
    private static Dictionary<string, Lease>? t_held;

    private readonly ILeases _leases;
    private readonly string _name;
    private readonly string _key;
    private readonly Guid _token;
    private readonly Que _que;
    private readonly TimeSpan _term;
    private readonly ITimer _renewal;
    private readonly object _renewing = new();
    private int _depth = 1;

    private Lease(LeafBrain brain, string name, string key, Guid token, Que que, TimeSpan term)
    {
        _leases = brain.Leases!;
        _name = name;
        _key = key;
        _token = token;
        _que = que;
        _term = term;
        _renewal = brain.Time.CreateTimer(_ => Quietly(Renew), null, term / 3, term / 3);
    }

    /// <param name="store">The store.</param>
    /// <param name="purpose">Keeps apart the locks that different commands take on one que.</param>
    /// <param name="que">What to lock. Nothing need be there, and ques above and beneath it are other locks.</param>
    /// <param name="timeout">Null to wait as long as it takes, except in a transaction, where others wait on this one.</param>
    /// <param name="term">How long the lock outlives a holder that dies.</param>
    public static Lease Take(Store store, string purpose, Que que, TimeSpan? timeout, TimeSpan term)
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
        timeout ??= Transaction.Current is null ? null : brain.Timeout;

        string name = $"{purpose}:{SqlText.Digest(mount.Inner(que).Folded(brain.CaseSensitive))}";
        string key = $"{name} {brain.LockName}";
        t_held ??= [];
        if (t_held.TryGetValue(key, out var held))
        {
            held._depth++;
            return held;
        }

        using var vigil = new Vigil(brain.Time, timeout);
        while (true)
        {
            var now = brain.Time.GetUtcNow().UtcDateTime;
            var candidate = new Holder(Guid.NewGuid(), Environment.MachineName, Environment.ProcessId, now);
            var holder = leases.Acquire(name, candidate, term);
            if (holder.Token == candidate.Token)
            {
                return t_held[key] = new Lease(brain, name, key, holder.Token, que, term);
            }

            if (!vigil.Pause())
            {
                throw Errors.LockTimeout(que, timeout!.Value, holder);
            }
        }
    }

    /// <summary>Fails unless the lock has been this holder's all along, and still is.</summary>
    public void Confirm()
    {
        if (!Renew())
        {
            throw Errors.LockLost(_que, _term);
        }
    }

    /// <summary>In a transaction the lock is kept to the end, so that the next holder sees what was done under it.</summary>
    public void Dispose()
    {
        if (Transaction.Current is { } transaction)
        {
            transaction.WhenEnded(Leave);
        }
        else
        {
            Leave();
        }
    }

    /// <summary>A renewal that fails is tried again, and a lease that cannot be released runs out.</summary>
    private static void Quietly(Func<bool> step)
    {
        try
        {
            Caller.Unstoppable(step);
        }
        catch (MemoryException)
        {
        }
    }

    private bool Renew()
    {
        // A renewal that is under way ends before the release, and none starts after it.
        lock (_renewing)
        {
            return _depth > 0 && _leases.Renew(_name, _token, _term);
        }
    }

    private void Leave()
    {
        lock (_renewing)
        {
            if (--_depth == 0)
            {
                t_held!.Remove(_key);
                _renewal.Dispose();
                Quietly(() => _leases.Release(_name, _token));
            }
        }
    }
}
