namespace Remember.Core.Facts;

/// <summary>When a written fact is to go: after a while by the brain's clock, or at a fixed time.</summary>
internal readonly record struct Lifetime(TimeSpan? Span, DateTime? Until = null)
{
    public bool IsLimited => Span is not null || Until is not null;

    public DateTime DeadlineFrom(DateTime now) =>
        Until ?? (Span is { } span && span < Fact.Never - now ? now + span : Fact.Never);
}

/// <summary>The rules of deadlines, for every brain that keeps them.</summary>
internal static class Expiry
{
    public static bool HasPassed(DateTime deadline, DateTime now) => deadline <= now;

    public static DateTime Earlier(DateTime one, DateTime other) => one < other ? one : other;

    /// <summary>What a reader sees of a fact at that time.</summary>
    public static Fact? Visible(Fact fact, DateTime now) =>
        !HasPassed(fact.Summary.NextDeadline, now) ? fact
        : HasPassed(fact.Deadline, now) ? null
        : fact.Select((_, child) => Visible(child, now));

    public static Fact WithoutDeadlines(Fact fact) =>
        fact.Summary.NextDeadline == Fact.Never ? fact : fact.Select((_, child) => WithoutDeadlines(child)).WithDeadline(Fact.Never);

    /// <summary>Gives each node of an updated fact the deadline that it had before.</summary>
    public static Fact Carry(Fact? old, Fact updated) => old is null || old.Summary.NextDeadline == Fact.Never
        ? updated
        : ((old, updated) switch
        {
            (FactMap, FactMap) => updated.Select((key, child) => Carry(old.Child(key), child)),
            (FactList before, FactList after) => new FactList([.. Origins(before, after).Zip(after.Elements, Carry)]),
            _ => updated,
        }).WithDeadline(old.Deadline);

    /// <summary>
    /// Which old element each new one was. An index will not do, since elements move. Equal ones are the same; the rest
    /// pair up in order, unless some have gone, for then a guess could put a deadline on what is meant to stay.
    /// </summary>
    private static Fact?[] Origins(FactList before, FactList after)
    {
        var unclaimed = new LinkedList<Fact>(before.Elements);
        var origins = after.Elements.Select(element => Claim(unclaimed, element.SameAs)).ToArray();
        return unclaimed.Count > origins.Count(origin => origin is null)
            ? origins
            : Array.ConvertAll(origins, origin => origin ?? Claim(unclaimed, _ => true));
    }

    private static Fact? Claim(LinkedList<Fact> unclaimed, Func<Fact, bool> test)
    {
        var found = unclaimed.FirstOrDefault(test);
        return found is not null && unclaimed.Remove(found) ? found : null;
    }
}
