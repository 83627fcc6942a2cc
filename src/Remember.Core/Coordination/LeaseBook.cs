namespace Remember.Core.Coordination;

/// <summary>The rules of leases over a small table. This class keeps it in the process; a subclass may keep it elsewhere.</summary>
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
        terms.Where(pair => pair.Value.Until <= now).ToList().ForEach(pair => terms.Remove(pair.Key));
        terms[name] = new Term(candidate, now + term);
        return candidate;
    });

    public bool Renew(string name, Guid token, TimeSpan term) => Edit(terms =>
    {
        bool held = terms.TryGetValue(name, out var current) && current.Holder.Token == token;
        if (held)
        {
            terms[name] = current! with { Until = time.GetUtcNow().UtcDateTime + term };
        }

        return held;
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
