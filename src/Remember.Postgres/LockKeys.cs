using Remember.Core.History;

namespace Remember.Postgres;

/// <summary>
/// The numbers of one store's advisory locks. Every client must arrive at the same ones, so they are part of the
/// storage format. Two ques that share a number, once in 2^64, only wait for each other.
/// </summary>
internal readonly record struct LockKeys(long Root)
{
    /// <summary>Held while the schema is made.</summary>
    public long Making => Root ^ 1;

    /// <summary>Held by the one writer that may claim ques in any order.</summary>
    public long Transaction => Root ^ 2;

    /// <summary>Shared by those who wait for a change.</summary>
    public long Listening => Root ^ 3;

    /// <summary>Shared by commits under way that found no one to notify.</summary>
    public long Unannounced => Root ^ 4;

    /// <summary>Held by the one writer that is trimming the history.</summary>
    public long Trimming => Root ^ 5;

    public static LockKeys Of(string schema) => new((long)Checksum.Mix(Checksum.FnvBasis, schema));

    /// <summary>The locks of the root and of each que on the way to this one, itself last.</summary>
    public long[] Along(Que que, bool caseSensitive)
    {
        long[] keys = new long[que.Count + 1];
        keys[0] = Root;
        for (int i = 0; i < que.Count; i++)
        {
            keys[i + 1] = (long)Checksum.Mix((ulong)keys[i], KeyRule.Fold(que[i], caseSensitive));
        }

        return keys;
    }
}
