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

    /// <summary>Gives each node of an updated fact the deadline that the node at the same que had before.</summary>
    public static Fact Carry(Fact? old, Fact updated) => old is null || old.Summary.NextDeadline == Fact.Never
        ? updated
        : (old.Kind == updated.Kind ? updated.Select((key, child) => Carry(old.Child(key), child)) : updated).WithDeadline(old.Deadline);
}
