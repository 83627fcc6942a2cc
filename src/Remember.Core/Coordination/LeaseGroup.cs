using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>
/// Leases on one brain that share a token: they are renewed together in the background, and released when the last of those
/// who use the group has disposed it. A transaction holds all its leases to its end, so they can be one group.
/// </summary>
internal sealed class LeaseGroup : IDisposable
{
    private static readonly TimeSpan ShortestTerm = TimeSpan.FromMilliseconds(100);

    private readonly Transaction _tx;
    private readonly TimeProvider _time;
    private readonly string _key;
    private readonly CancellationTokenSource _ending = new();
    private ITimer? _renewal;
    private long _renewedAt;
    private int _users;

    private LeaseGroup(Transaction tx, ILeases leases, TimeProvider time, TimeSpan term, string key) =>
        (_tx, Leases, _time, Term, _key) = (tx, leases, time, term, key);

    public Guid Token { get; } = Guid.NewGuid();

    public ILeases Leases { get; }

    public TimeSpan Term { get; }

    /// <summary>Whether the first lease was renewed so lately that there is no need to ask the brain about it.</summary>
    public bool IsFresh => Math.Abs(_time.GetUtcNow().UtcTicks - Volatile.Read(ref _renewedAt)) < Term.Ticks / 2;

    /// <summary>The group for a lease on a que. It holds nothing yet, unless it is that of an open transaction.</summary>
    public static LeaseGroup For(Transaction tx, LeafBrain brain, Que que, TimeSpan term)
    {
        var leases = brain.Leases
            ?? throw Errors.NotSupported(brain.Name, "hold locks", $"Put {que} on a Memory, Sqlite, Yaml or Postgres brain.");
        if (term < ShortestTerm)
        {
            throw Errors.LeaseTooShort(ShortestTerm);
        }

        string key = $"{(tx.IsOpen ? "shared" : Guid.NewGuid())} {term.Ticks} {brain.LockName}";
        var groups = Holdings.Of(tx).Groups;
        var group = groups[key] = groups.GetValueOrDefault(key) ?? new(tx, leases, brain.Time, Durations.Waitable(term), key);
        group._users++;
        return group;
    }

    /// <summary>Tries once, and gives whoever holds the lease afterwards.</summary>
    /// <param name="name">From <see cref="LeaseNames"/>.</param>
    /// <param name="inner">The que as the brain sees it.</param>
    public Holder Acquire(string name, Que inner)
    {
        var now = _time.GetUtcNow().UtcDateTime;
        var own = new Holder(Token, Processes.OwnUser, Environment.MachineName, Environment.ProcessId, now, inner);
        var holder = Leases.Acquire(_tx.Caller, name, own, Term);
        if (holder.Token == Token && _renewal is null)
        {
            _renewedAt = now.Ticks;
            _renewal = _time.CreateTimer(_ => RenewInBackground(name), null, Term / 3, Term / 3);
        }

        return holder;
    }

    /// <summary>Whether a lease has been this group's all along, and will be for a good while yet.</summary>
    public bool Holds(string name) => Leases.TimeLeft(_tx.Caller, name, Token) > Term / 2 || Renew(_tx.Caller, name);

    public void Dispose()
    {
        if (--_users > 0)
        {
            return;
        }

        Holdings.Of(_tx).Groups.Remove(_key);
        _ending.Cancel();
        _renewal?.Dispose();

        // A renewal that is under way ends before the release, and none starts after it.
        lock (_ending)
        {
            if (_renewal is not null)
            {
                Cleanup.Run(_tx.Caller, caller => Leases.Release(caller, Token));
            }

            _ending.Dispose();
        }
    }

    private bool Renew(ICaller caller, string name)
    {
        long started = _time.GetUtcNow().UtcTicks;
        bool isHeld = Leases.Renew(caller, name, Token, Term);
        Volatile.Write(ref _renewedAt, isHeld ? started : 0);
        return isHeld;
    }

    /// <summary>A renewal that fails is tried again at the next tick.</summary>
    private void RenewInBackground(string name)
    {
        if (Monitor.TryEnter(_ending))
        {
            try
            {
                if (!_ending.IsCancellationRequested)
                {
                    Cleanup.Quietly(() => Renew(ICaller.Unheard(_ending.Token), name));
                }
            }
            finally
            {
                Monitor.Exit(_ending);
            }
        }
    }
}
