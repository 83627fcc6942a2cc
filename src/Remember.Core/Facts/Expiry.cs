using System.Runtime.InteropServices;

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
        var unclaimed = before.Elements.ToArray<Fact?>();
        var alike = new Dictionary<Fact, Queue<int>>(EqualityComparer<Fact>.Create(
            (one, other) => one!.SameAs(other!), fact => fact.Fingerprint()));
        for (int place = 0; place < unclaimed.Length; place++)
        {
            (CollectionsMarshal.GetValueRefOrAddDefault(alike, unclaimed[place]!, out _) ??= new()).Enqueue(place);
        }

        Fact? TakeEqual(Fact element) => alike.GetValueOrDefault(element) is { Count: > 0 } places
            ? Interlocked.Exchange(ref unclaimed[places.Dequeue()], null)
            : null;

        var origins = after.Elements.Select(TakeEqual).ToArray();
        var rest = new Queue<Fact>(unclaimed.OfType<Fact>());
        return rest.Count > origins.Count(origin => origin is null)
            ? origins
            : Array.ConvertAll(origins, origin => origin ?? (rest.TryDequeue(out var next) ? next : null));
    }
}
