using Remember.Core.History;

namespace Remember.Core.Brains;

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
/// A transaction on one brain; disposing it without a commit undoes it. The store has applied every rule before it
/// calls, so these methods assume what their summaries say.
/// </summary>
internal interface IWriteSession : IReadSession
{
    /// <summary>The time by the brain's clock (UTC), as of the last <see cref="Lock"/>.</summary>
    DateTime Now { get; }

    CommitOrder CommitOrder { get; }

    /// <summary>Starts each step: reads the clock, and from then on holds other writers off a que and all beneath it.</summary>
    void Lock(Que que);

    /// <summary>For a brain with a history: brings <see cref="Now"/> up to date.</summary>
    void ReadClock() => throw new NotSupportedException();

    /// <summary>Starts a step that only reads. Short of a whole transaction, that need not hold anyone off.</summary>
    void BeginReadStep(Que que) => Lock(que);

    /// <summary>Makes it a whole transaction from now on, if it began as less.</summary>
    void LockReads()
    {
    }

    /// <summary>
    /// Replaces all at a que, making missing parents. The deepest existing parent is a map, or a list that has the index.
    /// </summary>
    /// <remarks>The parts of the fact that are the very objects in <paramref name="old"/> need not be looked at.</remarks>
    void Put(Que que, Fact fact, Fact? old = null);

    /// <summary>Adds children to an existing map that has none of their keys.</summary>
    void Add(Que map, IReadOnlyList<Pair> children)
    {
        foreach (var (key, child) in children)
        {
            Put(map.Append(key), child);
        }
    }

    /// <summary>Gives a map's child another key, which no other child has. It keeps its place if the brain has places.</summary>
    void Rename(Que map, string from, string to)
    {
        var fact = Read(map.Append(from))!;
        Remove(map, [from]);
        Put(map.Append(to), fact);
    }

    /// <summary>Puts a map's last key back after another, or first, if the id that its row once had still fits there.</summary>
    bool TryMoveBack(Que que, string? previous, long rowId) => false;

    /// <summary>Adds elements to an existing list.</summary>
    void Append(Que list, IReadOnlyList<Fact> elements);

    /// <summary>Removes children from an existing map or list, all at once. Keys that are not there are passed over.</summary>
    void Remove(Que parent, IReadOnlyCollection<string> keys);

    /// <summary>
    /// For a brain with rows and a history: moves a map or list, less what expires, to that history's change
    /// <paramref name="start"/>. The caller then removes the que or, if it <paramref name="keepsNode"/>, replaces what is there.
    /// </summary>
    DetachedTree Detach(Que que, long start, bool keepsNode, out bool lostExpiring) => throw new NotSupportedException();

    /// <summary>Marks the present state; the result goes back to it.</summary>
    Action Savepoint();

    /// <summary>Drops the latest savepoint, for a brain that can keep only so many.</summary>
    void DropSavepoint()
    {
    }

    /// <summary>Does all that can fail short of committing. It is called on every brain before any commits.</summary>
    void Prepare()
    {
    }

    void Commit();
}
