namespace Remember.Core.Coordination;

/// <summary>Who holds a lease.</summary>
/// <param name="Token">Tells this holding from every other. Leases that share one are renewed and released together.</param>
/// <param name="Since">When it was taken (UTC).</param>
/// <param name="Que">What the lease is on, as its brain sees it.</param>
internal sealed record Holder(Guid Token, string User, string Machine, int Process, DateTime Since, Que Que)
{
    public override string ToString() => Processes.Since(Processes.Describe(User, Process, Machine), Since);
}
