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

    public static Que Check(Que que)
    {
        if (que.Count > Depth)
        {
            throw TooDeep(que.Take(3));
        }

        long length = 0;
        for (int i = 0; i < que.Count; i++)
        {
            length += que[i].Length;
        }

        return length <= QueLength ? que : throw QueTooLong(que);
    }

    public static MemoryException TooDeep(Que start) =>
        Errors.LimitExceeded($"The data at {start} is more than {Depth} levels deep. Store it with fewer levels.");

    public static MemoryException QueTooLong(Que que) => Errors.LimitExceeded(
        $"The keys at or beneath {que} add up to more than {QueLength} characters. For long text, use its hash as the key.");

    public static MemoryException ValueTooLarge(Que que) => Errors.LimitExceeded(
        $"The value for {que} has more than {ValueNodes} parts, or more than {ValueSize} characters and bytes. "
        + "Write it in several calls, or keep it in a file and store the path.");
}
