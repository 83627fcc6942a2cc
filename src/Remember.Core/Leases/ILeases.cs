namespace Remember.Core.Leases;

/// <summary>Who holds a lease.</summary>
/// <param name="Token">Tells this holding from every other.</param>
/// <param name="Machine">The holder's machine name.</param>
/// <param name="Process">The holder's process id.</param>
/// <param name="Since">When it was taken (UTC).</param>
internal sealed record Holder(Guid Token, string Machine, int Process, DateTime Since)
{
    public override string ToString() => $"process {Process} on {Machine}, since {Since.ToString("u", null)}";
}

/// <summary>
/// Named leases, kept apart from the facts: no call waits for a writer or takes part in a transaction, and any thread
/// may make one. Terms run by the brain's clock.
/// </summary>
internal interface ILeases
{
    /// <summary>
    /// Gives the lease to the candidate if it is free or has run out, and returns whoever holds it afterwards.
    /// A name is at most 100 ASCII characters.
    /// </summary>
    Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term);

    /// <summary>Starts a new term, unless the lease has passed to someone else or been dropped.</summary>
    bool Renew(ICaller caller, string name, Guid token, TimeSpan term);

    /// <summary>Frees the lease, and tells whether it was still this holder's.</summary>
    bool Release(ICaller caller, string name, Guid token);
}
