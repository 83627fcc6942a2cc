namespace Remember.Core.Coordination;

/// <summary>
/// Named leases, kept apart from the facts: no call waits for a writer or takes part in a transaction, and any thread
/// may make one. Terms run by the brain's clock.
/// </summary>
internal interface ILeases
{
    /// <summary>
    /// Gives the lease to the candidate if it is free, has run out, or has a holder known to be dead. It returns whoever holds
    /// it afterwards. A name is at most 100 ASCII characters.
    /// </summary>
    Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term);

    /// <summary>Starts a new term for every lease that still has the token, and tells whether the named one does.</summary>
    bool Renew(ICaller caller, string name, Guid token, TimeSpan term);

    /// <summary>Frees every lease that still has the token.</summary>
    void Release(ICaller caller, Guid token);

    /// <summary>How long the lease stays with this token unless it is renewed. Zero if anyone could take it now.</summary>
    TimeSpan TimeLeft(ICaller caller, string name, Guid token);

    /// <summary>The leases that are held, by name. It creates nothing.</summary>
    IReadOnlyDictionary<string, Holder> List(ICaller caller);

    /// <summary>A place among those who wait for a lease, not yet joined.</summary>
    IWaitTicket NewTicket(ICaller caller, string name);
}
