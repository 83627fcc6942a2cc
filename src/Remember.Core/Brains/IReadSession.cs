using Remember.Core.History;

namespace Remember.Core.Brains;

/// <summary>
/// Reads from one brain, with ques relative to that brain. No call sees a node whose deadline has passed, and a brain
/// that holds nothing has an empty map for its root.
/// </summary>
internal interface IReadSession : IDisposable
{
    /// <summary>Null if the brain cannot keep a history, or has not been made yet.</summary>
    ChangeLog? History => null;

    /// <summary>How far a que leads. Without <paramref name="withValue"/>, the node's scalar may be left unread.</summary>
    ProbeResult Probe(Que que, bool withValue = true);

    /// <summary>The whole fact, each node with its own deadline, or null if nothing is there.</summary>
    Fact? Read(Que que);

    /// <summary>For a que that exists: a fact that has at least the protected values there, or null if there are none.</summary>
    Fact? ReadProtected(Que que) => Read(que);

    /// <summary>At least those elements of a list that may mean the same as a value. Protected ones always may.</summary>
    IEnumerable<Fact> ReadAlike(Que list, Scalar value) => (Read(list) as FactList)?.Elements ?? [];

    /// <summary>One level, in order. With a <paramref name="limit"/>, any that many of the children will do.</summary>
    /// <remarks>Long scalars may be left unread, where there are too many to hold.</remarks>
    IReadOnlyList<Child> List(Que que, int limit = int.MaxValue);

    bool IsEmpty() => Probe(Que.Root).Node.Kind == FactKind.Map && List(Que.Root, limit: 1).Count == 0;

    /// <summary>Those children of an existing map that have one of these keys, in any order.</summary>
    IEnumerable<Child> ListAmong(Que map, IEnumerable<string> keys) =>
        from key in keys
        let probe = Probe(map.Append(key))
        where probe.Depth > map.Count
        select new Child(key, probe.Node);

    /// <summary>For a que that exists: its last key as the map spells it, the key before it, and its row's id or 0.</summary>
    /// <remarks>Only a history asks. Keys that expire are passed over, as it does not have them.</remarks>
    (string Key, string? Previous, long RowId) PlaceOf(Que que) => throw new NotSupportedException();

    /// <summary>For a brain with rows: as much of a que as exists, as it is spelt, and ids that sort as the tree does.</summary>
    (Que Way, long[] RowIds) Locate(Que que) => throw new NotSupportedException();

    /// <summary>What <see cref="Read"/> gives, in order and a page at a time. Nothing may be written before it ends.</summary>
    IEnumerable<Visit> Walk(Que que) => Visit.Whole(Read(que));

    /// <summary>A walk of the root. It may leave out what cannot match, but gives all of each fact that can.</summary>
    IEnumerable<Visit> Walk(Search search) => Walk(Que.Root);

    /// <summary>The size of what <see cref="Read"/> gives.</summary>
    TreeSize? Measure(Que que) => Read(que) is { } fact ? TreeSize.Of(fact) : null;

    /// <summary>What the brain takes on a disk, or null if that is no more than the file at its location.</summary>
    DiskUse? MeasureDisk() => null;

    /// <summary>Makes all the calls that follow see one moment, for a brain where each call is a moment of its own.</summary>
    void HoldSnapshot()
    {
    }
}
