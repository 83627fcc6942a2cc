namespace Remember.Core.Leases;

/// <summary>The rules of leases over a small table, which is in the process unless a subclass keeps it elsewhere.</summary>
internal class LeaseBook(TimeProvider time) : ILeases
{
    private readonly Dictionary<string, Term> _terms = [];

    public Holder Acquire(ICaller caller, string name, Holder candidate, TimeSpan term) => Edit(caller, terms =>
    {
        var now = time.GetUtcNow().UtcDateTime;
        if (terms.TryGetValue(name, out var current) && current.Until > now)
        {
            return current.Holder;
        }

        // Those of dead holders would otherwise stay for good.
        foreach (var (other, lease) in terms)
        {
            if (lease.Until <= now)
            {
                terms.Remove(other);
            }
        }

        terms[name] = new Term(candidate, now + term);
        return candidate;
    });

    public bool Renew(ICaller caller, string name, Guid token, TimeSpan term) => Edit(caller, terms =>
    {
        if (!terms.TryGetValue(name, out var current) || current.Holder.Token != token)
        {
            return false;
        }

        terms[name] = current with { Until = time.GetUtcNow().UtcDateTime + term };
        return true;
    });

    public bool Release(ICaller caller, string name, Guid token) =>
        Edit(caller, terms => terms.TryGetValue(name, out var held) && held.Holder.Token == token && terms.Remove(name));

    /// <summary>Lets one caller at a time change the table.</summary>
    protected virtual T Edit<T>(ICaller caller, Func<Dictionary<string, Term>, T> change)
    {
        lock (_terms)
        {
            return change(_terms);
        }
    }

    protected sealed record Term(Holder Holder, DateTime Until);
}
