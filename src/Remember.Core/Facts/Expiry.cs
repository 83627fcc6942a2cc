using System.Runtime.CompilerServices;

namespace Remember.Core.Facts;

/// <summary>The rules of deadlines, for every brain that keeps them.</summary>
internal static class Expiry
{
    private static readonly ConditionalWeakTable<Fact, Fact> Sources = [];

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

    public static Fact WithoutDeadlines(Fact fact) => !fact.HasExpiring
        ? fact
        : fact.Select((_, child) => WithoutDeadlines(child)).WithDeadline(Fact.Never);

    /// <summary>Notes that a script made an element of a list by changing another, which has deadlines in it.</summary>
    public static void NoteSource(Fact element, Fact source) => Sources.AddOrUpdate(element, source);

    /// <summary>Gives each node of an updated fact the deadline that it had before.</summary>
    public static Fact Carry(Fact? old, Fact updated)
    {
        if (old is null || !old.HasExpiring)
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

    /// <summary>Which old element each new one was: the one that it was made from, or else an equal one.</summary>
    private static Fact?[] Origins(FactList before, FactList after)
    {
        var unclaimed = before.Elements.ToHashSet();
        var origins = after.Elements
            .Select(element => Sources.TryGetValue(element, out var source) && unclaimed.Remove(source) ? source : null)
            .ToArray();
        var rest = before.Elements.Where(unclaimed.Contains).GroupBy(element => element, Fact.Sameness)
            .ToDictionary(alike => alike.Key, alike => new Queue<Fact>(alike), Fact.Sameness);
        return [.. origins.Zip(after.Elements, (origin, element) =>
            origin ?? (rest.GetValueOrDefault(element) is { Count: > 0 } alike ? alike.Dequeue() : null))];
    }
}

/// <summary>When a written fact is to go: after a while by the brain's clock, or at a fixed time.</summary>
internal readonly record struct Lifetime(TimeSpan? Span, DateTime? Until = null)
{
    public bool IsLimited => Span is not null || Until is not null;

    public DateTime DeadlineFrom(DateTime now) =>
        Until ?? (Span is { } span && span < Fact.Never - now ? now + span : Fact.Never);
}
