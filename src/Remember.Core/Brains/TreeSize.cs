using System.Text;

namespace Remember.Core.Brains;

/// <summary>How much is at a que.</summary>
/// <param name="Count">Its children.</param>
/// <param name="Nodes">The fact itself and all beneath it.</param>
/// <param name="Bytes">The keys beneath it and the values, as UTF-8 text.</param>
internal readonly record struct TreeSize(long Count, long Nodes, long Bytes)
{
    public static TreeSize EmptyMap => new(0, 1, 0);

    public static TreeSize Of(Fact fact) => fact switch
    {
        LiveObject or Scalar { Value: null } => EmptyMap,
        Scalar { Value: byte[] bytes } => EmptyMap with { Bytes = (bytes.Length + 2L) / 3 * 4 },
        Scalar { Value: { } value } => EmptyMap with { Bytes = Encoding.UTF8.GetByteCount(ScalarText.Format(value)) },
        FactList list => list.Elements.Aggregate(EmptyMap, (size, element) => size.With("", Of(element))),
        _ => fact.Unordered.Aggregate(EmptyMap, (size, pair) => size.With(pair.Key, Of(pair.Value))),
    };

    public TreeSize With(string key, TreeSize child) =>
        new(Count + 1, Nodes + child.Nodes, Bytes + Encoding.UTF8.GetByteCount(key) + child.Bytes);

    public TreeSize Without(string key, TreeSize child) =>
        new(Count - 1, Nodes - child.Nodes, Bytes - Encoding.UTF8.GetByteCount(key) - child.Bytes);
}

/// <summary>What a brain takes on a disk, in bytes.</summary>
/// <param name="Files">Its files, or its tables on a server.</param>
/// <param name="Free">The part of that which holds nothing, as far as the brain knows.</param>
internal readonly record struct DiskUse(long Files, long Free = 0);
