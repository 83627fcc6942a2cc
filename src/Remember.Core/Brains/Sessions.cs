using Remember.Core.Facts;

namespace Remember.Core.Brains;

/// <summary>One node, without what lies beneath it.</summary>
/// <param name="Kind">Map, list or scalar.</param>
/// <param name="Scalar">The fact itself, if it is a scalar.</param>
/// <param name="Length">The number of elements, if it is a list.</param>
/// <param name="Deadline">The earliest deadline of the node and those above it.</param>
internal readonly record struct Node(FactKind Kind, Scalar? Scalar, int Length, DateTime Deadline)
{
    public static Node Map { get; } = new(FactKind.Map, null, 0, Fact.Never);

    public static Node Of(Fact fact, DateTime inherited) =>
        new(fact.Kind, fact as Scalar, (fact as FactList)?.Count ?? 0, Expiry.Earlier(inherited, fact.Deadline));
}

/// <summary>A key, as first written, and its node.</summary>
internal readonly record struct Child(string Key, Node Node);

/// <summary>How far a que leads.</summary>
/// <param name="Depth">How many of its keys exist. The root always does.</param>
/// <param name="Node">The last node reached.</param>
internal readonly record struct Reach(int Depth, Node Node);

/// <summary>When a brain commits among several: those most likely to fail go first, while all can still be undone.</summary>
internal enum CommitOrder
{
    Server,
    UserCode,
    Database,
    File,
    InProcess,
}

/// <summary>
/// Reads from one brain, with ques relative to that brain. No call sees a node whose deadline has passed, and a brain
/// that holds nothing has an empty map for its root.
/// </summary>
internal interface IReadSession : IDisposable
{
    Reach Probe(Que que);

    /// <summary>The whole fact, each node with its own deadline, or null if nothing is there.</summary>
    Fact? Read(Que que);

    /// <summary>One level, in order. With a <paramref name="limit"/>, any that many of the children will do.</summary>
    IReadOnlyList<Child> List(Que que, int limit = int.MaxValue);
}

/// <summary>
/// A transaction on one brain; disposing it without a commit undoes it. The store has applied every rule before it
/// calls, so these methods assume what their summaries say.
/// </summary>
internal interface IWriteSession : IReadSession
{
    /// <summary>The time by the brain's clock (UTC), as of the last <see cref="Claim"/>.</summary>
    DateTime Now { get; }

    CommitOrder CommitOrder { get; }

    /// <summary>Starts each step: holds other writers off a que, and all beneath it, until the end, and reads the clock.</summary>
    void Claim(Que que);

    /// <summary>Starts a step that only reads. Short of a whole transaction, that need not hold anyone off.</summary>
    void Glance(Que que) => Claim(que);

    /// <summary>
    /// Replaces all at a que, making missing parents. The deepest existing parent is a map, or a list that has the index.
    /// </summary>
    void Put(Que que, Fact fact);

    /// <summary>Adds elements to an existing list.</summary>
    void Append(Que list, IReadOnlyList<Fact> elements);

    /// <summary>Removes children from an existing map or list, all at once. Keys that are not there are passed over.</summary>
    void Remove(Que parent, IReadOnlyCollection<string> keys);

    /// <summary>Marks the present state; the result goes back to it.</summary>
    Action Savepoint();

    /// <summary>Drops the latest savepoint, for a brain that can keep only so many.</summary>
    void DropSavepoint()
    {
    }

    /// <summary>Does all that can fail short of committing. It is called on every brain before any commits.</summary>
    void Prepare();

    void Commit();
}
