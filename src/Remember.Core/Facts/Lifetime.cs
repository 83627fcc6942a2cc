namespace Remember.Core.Facts;

/// <summary>When a written fact is to go: after a while by the brain's clock, or at a fixed time.</summary>
internal readonly record struct Lifetime(TimeSpan? Span, DateTime? Until = null)
{
    public bool IsLimited => Span is not null || Until is not null;

    public DateTime DeadlineFrom(DateTime now) =>
        Until ?? (Span is { } span && span < Fact.Never - now ? now + span : Fact.Never);
}
