namespace Remember.Core.Facts;

/// <summary>The documented bounds on what a store takes, the same for every brain.</summary>
internal static class Limits
{
    /// <summary>Keys from the root of a store to the deepest node.</summary>
    public const int Depth = 512;

    /// <summary>Characters in all the keys of one que.</summary>
    public const int QueLength = 65_536;

    /// <summary>Characters and bytes in one written value. As UTF-8 that stays under SQLite's 1,000,000,000 bytes.</summary>
    public const int ValueSize = 300_000_000;

    /// <summary>Maps, lists and scalars in one written value. It also ends an endless enumerable.</summary>
    public const int ValueNodes = 10_000_000;

    public static Que Check(Que que) => que.Count > Depth ? throw TooDeep(que.Take(3))
        : Length(que) > QueLength ? throw QueTooLong(que)
        : que;

    /// <summary>Checks a fact that is to be stored at a que.</summary>
    public static Fact Check(Que que, Fact fact)
    {
        CheckSize(Check(que), fact.Summary.Nodes, fact.Summary.Size);

        // The summary may still count a child that has gone, so it is worked out again before the fact is refused.
        static Fact Recounted(Fact fact) => fact.Select((_, child) => Recounted(child));
        return Excess(que, fact.Summary) is not null && Excess(que, Recounted(fact).Summary) is { } error ? throw error : fact;
    }

    public static void CheckSize(Que que, long nodes, long size)
    {
        if (nodes > ValueNodes || size > ValueSize)
        {
            throw ValueTooLarge(que);
        }
    }

    public static MemoryException TooDeep(Que start) =>
        Errors.LimitExceeded($"The data at {start} is more than {Depth} levels deep. Store it with fewer levels.");

    public static MemoryException QueTooLong(Que que) => Errors.LimitExceeded(
        $"The keys at or beneath {que} add up to more than {QueLength} characters. For long text, use its hash as the key.");

    public static MemoryException ValueTooLarge(Que que) => Errors.LimitExceeded(
        $"The value for {que} has more than {ValueNodes} parts, or more than {ValueSize} characters and bytes. "
        + "Write it in several calls, or keep it in a file and store the path.");

    private static MemoryException? Excess(Que que, Summary summary) => que.Count + summary.Height > Depth ? TooDeep(que)
        : Length(que) + summary.LongestWay > QueLength ? QueTooLong(que)
        : null;

    private static long Length(Que que)
    {
        long length = 0;
        for (int i = 0; i < que.Count; i++)
        {
            length += que[i].Length;
        }

        return length;
    }
}
