namespace Remember.Postgres;

/// <summary>
/// The numbers of one store's advisory locks. Every client must arrive at the same ones, so they are part of the
/// storage format. Two ques that share a number, once in 2^64, only wait for each other.
/// </summary>
internal readonly record struct LockKeys(long Root)
{
    /// <summary>Held while the schema is made or migrated.</summary>
    public long Making => Root ^ 1;

    /// <summary>Held by the one writer that may claim ques in any order.</summary>
    public long Transaction => Root ^ 2;

    /// <summary>Shared by those who wait for a change.</summary>
    public long Listening => Root ^ 3;

    /// <summary>Shared by commits under way that found no one to notify.</summary>
    public long Unannounced => Root ^ 4;

    /// <summary>Held by the one writer that is trimming the history.</summary>
    public long Trimming => Root ^ 5;

    public static LockKeys Of(string schema) => new(Hash(unchecked((long)0xCBF29CE484222325), schema));

    /// <summary>The locks of the root and of each que on the way to this one, itself last.</summary>
    public long[] Along(Que que, bool caseSensitive)
    {
        long[] keys = new long[que.Count + 1];
        keys[0] = Root;
        for (int i = 0; i < que.Count; i++)
        {
            keys[i + 1] = Hash(keys[i], KeyRule.Fold(que[i], caseSensitive));
        }

        return keys;
    }

    /// <summary>FNV-1a over the characters, and then over a number that is no character, to end the key.</summary>
    private static long Hash(long above, string key)
    {
        const long Prime = 0x100000001B3;
        return (key.Aggregate(above, static (hash, c) => (hash ^ c) * Prime) ^ 0x10000) * Prime;
    }
}
