using System.Collections.Immutable;

namespace Remember.Postgres;

/// <summary>
/// The locks that a writer holds: its own on each claimed que, and a shared one on all above it. A que is given as
/// its <see cref="LockKeys.Along"/>. It is immutable, so that a savepoint can keep it.
/// </summary>
/// <param name="Sole">The claimed ques.</param>
/// <param name="Shared">The ques above them, each with the number of claims beneath it.</param>
internal sealed record HeldLocks(ImmutableHashSet<long> Sole, ImmutableDictionary<long, int> Shared)
{
    // By default a server has room for 64 locks a connection, pooled among all. One writer must not use that up.
    private const int MostBeneathOneQue = 64;
    private const int MostInAll = 256;
    private const int Deepest = 32;

    public static HeldLocks None { get; } = new([], ImmutableDictionary<long, int>.Empty);

    public bool Covers(long[] que) => Array.Exists(que, Sole.Contains);

    /// <summary>The que to lock for a claim: the que itself or, where that would make too many locks, one above it.</summary>
    public long[] Escalate(long[] que)
    {
        if (Sole.Count + Shared.Count >= MostInAll)
        {
            return que[..1];
        }

        int crowded = Array.FindLastIndex(que, key => key != que[0] && Shared.GetValueOrDefault(key) >= MostBeneathOneQue);
        return que[..Math.Min(crowded < 0 ? que.Length : crowded + 1, Deepest)];
    }

    public HeldLocks With(long[] que)
    {
        var above = que[..^1].Select(key => KeyValuePair.Create(key, Shared.GetValueOrDefault(key) + 1));
        return new(Sole.Add(que[^1]), Shared.SetItems(above));
    }
}
