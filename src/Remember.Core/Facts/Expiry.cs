namespace Remember.Core.Facts;

/// <summary>The rules of deadlines, for every brain that keeps them.</summary>
internal static class Expiry
{
    public static bool HasPassed(DateTime deadline, DateTime now) => deadline <= now;

    public static DateTime Earlier(DateTime one, DateTime other) => one < other ? one : other;

    /// <summary>What a reader sees of a fact at that time.</summary>
    public static Fact? Visible(Fact fact, DateTime now)
    {
        if (!HasPassed(fact.Summary.NextDeadline, now))
        {
            return fact;
        }

        return HasPassed(fact.Deadline, now) ? null : fact.Select((_, child) => Visible(child, now));
    }

    public static Fact WithoutDeadlines(Fact fact) => fact.Summary.NextDeadline == Fact.Never
        ? fact
        : fact.Select((_, child) => WithoutDeadlines(child)).WithDeadline(Fact.Never);

    /// <summary>Gives each node of an updated fact the deadline that it had before.</summary>
    public static Fact Carry(Fact? old, Fact updated)
    {
        if (old is null || old.Summary.NextDeadline == Fact.Never)
        {
            return updated;
        }

        var carried = (old, updated) switch
        {
            (FactMap, FactMap) => updated.Select((key, child) => Carry(old.Child(key), child)),
            (FactList before, FactList after) => new FactList([.. Origins(before, after).Zip(after.Elements, Carry)]),
            _ => updated,
        };
        return carried.WithDeadline(old.Deadline);
    }

    /// <summary>
    /// Which old element each new one was. An index will not do, since elements move. Equal ones are the same; the rest
    /// pair up in order, unless some have gone, for then a guess could put a deadline on what is meant to stay.
    /// </summary>
    private static Fact?[] Origins(FactList before, FactList after)
    {
        var unclaimed = new LinkedList<Fact>(before.Elements);
        var origins = after.Elements.Select(element => TakeFirst(unclaimed, element.SameAs)).ToArray();
        return unclaimed.Count > origins.Count(origin => origin is null)
            ? origins
            : Array.ConvertAll(origins, origin => origin ?? TakeFirst(unclaimed, _ => true));
    }

    private static Fact? TakeFirst(LinkedList<Fact> unclaimed, Func<Fact, bool> test)
    {
        var found = unclaimed.FirstOrDefault(test);
        return found is not null && unclaimed.Remove(found) ? found : null;
    }
}
