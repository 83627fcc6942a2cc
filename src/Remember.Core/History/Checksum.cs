using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace Remember.Core.History;

/// <summary>
/// Tells whether a fact is still what a change left, in any process. It is a sum over the nodes and their paths, so a tree
/// that is written in parts adds up to the checksum of the whole. The order of a map's keys and their case do not count.
/// </summary>
internal static class Checksum
{
    /// <summary>Stands for the checksum of a large value that was only renamed, and so not read.</summary>
    public const ulong Unread = 0;

    public const ulong FnvBasis = 0xCBF29CE484222325;
    private const ulong FnvPrime = 0x100000001B3;

    public static ulong? Of(Fact? fact) => fact is null ? null : Of(fact, FnvBasis);

    public static bool Matches(ulong? recorded, Fact? fact) => recorded == Unread
        ? fact is not null
        : recorded == Of(fact) || (fact is not null && recorded == Of(fact, FnvBasis, byClock: true));

    /// <summary>What a fact adds to the checksum of a tree that has it at this path.</summary>
    public static ulong At(Que path, Fact fact) => Of(fact, path.Aggregate(FnvBasis, Beneath));

    /// <summary>The hash of a key, which continues that of the keys before it.</summary>
    public static ulong Beneath(ulong path, string key)
    {
        // A large write has millions of keys, so the usual ones are folded without making a string.
        Span<char> upper = stackalloc char[32];
        return Ascii.ToUpper(key, upper, out int length) == OperationStatus.Done
            ? Mix(path, upper[..length])
            : Mix(path, KeyRule.Fold(key, caseSensitive: false));
    }

    /// <summary>A local time counts as its instant, which is the same in every zone. Old records may go by its clock.</summary>
    private static ulong Of(Fact fact, ulong path, bool byClock = false)
    {
        ulong sum = Scatter(fact switch
        {
            LiveObject live => path + (uint)RuntimeHelpers.GetHashCode(live.Value),
            Scalar { Value: DateTime time } when ScalarText.HasInstant(time) => Mix(
                path + (ulong)ScalarType.DateTime,
                $"{ScalarText.Format(byClock ? new DateTime(time.Ticks) : time.ToUniversalTime())} local"),
            Scalar { Value: { } value } => Mix(path + (ulong)ScalarText.TypeOf(value)!, ScalarText.Format(value)),
            FactMap { TypeName: { } typeName } => Mix(path, typeName),
            _ => path + (ulong)fact.Kind,
        });
        var children = fact.Children;
        for (int i = 0; i < children.Count; i++)
        {
            sum += Of(children[i].Value, Beneath(path, children[i].Key), byClock);
        }

        return sum;
    }

    /// <summary>FNV-1a over the characters, then over a number that is no character, to part each key from the next.</summary>
    public static ulong Mix(ulong hash, ReadOnlySpan<char> text)
    {
        foreach (char c in text)
        {
            hash = (hash ^ c) * FnvPrime;
        }

        return (hash ^ 0x10000) * FnvPrime;
    }

    /// <summary>Spreads each bit over all the others, or two values could swap places without changing the sum.</summary>
    private static ulong Scatter(ulong hash)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        hash = (hash ^ (hash >> 32)) * Golden;
        hash = (hash ^ (hash >> 29)) * Golden;
        return hash ^ (hash >> 32);
    }
}
