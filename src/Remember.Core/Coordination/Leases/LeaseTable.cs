namespace Remember.Core.Coordination;

/// <summary>A lease's holder, and when it runs out (UTC).</summary>
internal sealed record Term(Holder Holder, DateTime Until);

/// <summary>Leases by name, with a note of what has changed since they were last saved.</summary>
internal sealed class LeaseTable(Dictionary<string, Term> terms)
{
    public IReadOnlyDictionary<string, Term> Terms => terms;

    public IEnumerable<Guid> Tokens => terms.Values.Select(term => term.Holder.Token).Distinct();

    public string? Added { get; private set; }

    public bool IsRenewed { get; private set; }

    /// <summary>The tokens that have lost a lease.</summary>
    public HashSet<Guid> Dropped { get; } = [];

    public void Add(string name, Term term)
    {
        if (terms.Remove(name, out var replaced))
        {
            Dropped.Add(replaced.Holder.Token);
        }

        terms.Add(name, term);
        Added = name;
    }

    public void Renew(Guid token, DateTime until)
    {
        foreach (var (name, term) in terms.Where(lease => lease.Value.Holder.Token == token).ToList())
        {
            terms[name] = term with { Until = until };
            IsRenewed = true;
        }
    }

    public void Drop(Func<Term, bool> condition)
    {
        foreach (var (name, term) in terms)
        {
            if (condition(term))
            {
                terms.Remove(name);
                Dropped.Add(term.Holder.Token);
            }
        }
    }

    public void ForgetChanges()
    {
        (Added, IsRenewed) = (null, false);
        Dropped.Clear();
    }
}
