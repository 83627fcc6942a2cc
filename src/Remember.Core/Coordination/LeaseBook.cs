namespace Remember.Core.Coordination;

/// <summary>The rules of leases over a small table, which is in the process unless a subclass keeps it elsewhere.</summary>
internal class LeaseBook(TimeProvider time) : ILeases
{
    private readonly Dictionary<string, Term> _terms = [];

    public Holder Acquire(string name, Holder candidate, TimeSpan term) => Edit(terms =>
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

    public bool Renew(string name, Guid token, TimeSpan term) => Edit(terms =>
    {
        if (!terms.TryGetValue(name, out var current) || current.Holder.Token != token)
        {
            return false;
        }

        terms[name] = current with { Until = time.GetUtcNow().UtcDateTime + term };
        return true;
    });

    public bool Release(string name, Guid token) =>
        Edit(terms => terms.TryGetValue(name, out var current) && current.Holder.Token == token && terms.Remove(name));

    /// <summary>Lets one caller at a time change the table.</summary>
    protected virtual T Edit<T>(Func<Dictionary<string, Term>, T> change)
    {
        lock (_terms)
        {
            return change(_terms);
        }
    }

    protected sealed record Term(Holder Holder, DateTime Until);
}
