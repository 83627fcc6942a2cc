using Remember.Core.History;

namespace Remember.Core.Brains;

/// <summary>What a brain can do beyond keeping plain facts.</summary>
[Flags]
internal enum Abilities
{
    None = 0,
    Deadlines = 1,
    LiveObjects = 2,

    /// <summary>It keeps each node apart, so it can be read and written in parts and need not fit in memory.</summary>
    Rows = 4,
}

/// <summary>How much of a brain a write may come to touch.</summary>
internal enum WriteScope
{
    /// <summary>One que, which is claimed straight away.</summary>
    OneQue,

    /// <summary>Any ques, in any order, and perhaps other brains too.</summary>
    Transaction,

    /// <summary>Nothing. It waits for other writers as a transaction does, but a store of format 1 is not migrated.</summary>
    NoChanges,
}

/// <summary>A brain that keeps facts itself. It is thread-safe; each session belongs to one thread.</summary>
internal abstract class LeafBrain(string name, BrainOptions options) : Brain(name, options)
{
    private static long s_created;

    public virtual Abilities Abilities => Abilities.None;

    /// <summary>
    /// Names the write lock, the same in every process that shares it. A transaction takes its locks in this order,
    /// which is why two cannot deadlock.
    /// </summary>
    public virtual string LockName { get; } = $"#{Interlocked.Increment(ref s_created)}";

    /// <summary>Where the locks of <c>Invoke-MemoryLock</c> are kept, or null if this brain has no such place.</summary>
    public virtual ILeases? Leases => null;

    /// <summary>Whether it keeps its facts, locks and history in the brain that it is mounted in, at the same que.</summary>
    public virtual bool IsViewOfOuter => false;

    /// <summary>What history it was asked to keep, or null if it cannot keep one.</summary>
    public HistoryOptions? HistoryOptions { get; protected init; }

    public sealed override MountTable Mounts =>
        field ??= new MountTable([new Mount(Que.Root, this, ReadOnly)], StringComparer.Ordinal);

    /// <summary>Opens a view of what is committed, in which each call sees one moment. It creates nothing.</summary>
    public abstract IReadSession BeginRead(ICaller caller);

    /// <summary>Opens a transaction, waiting up to <see cref="Brain.Timeout"/> for other writers.</summary>
    public abstract IWriteSession BeginWrite(ICaller caller, WriteScope scope);

    /// <summary>
    /// Opens a transaction that never waits, for a thread that already has one on this brain. A brain that has only one
    /// writer at a time gives null.
    /// </summary>
    public virtual IWriteSession? BeginSecondWrite(ICaller caller, WriteScope scope) => null;

    /// <summary>
    /// Calls <paramref name="changed"/>, on any thread, after each commit by anyone until the result is disposed.
    /// A brain that cannot tell gives null, and is polled.
    /// </summary>
    public virtual IDisposable? Watch(Action changed) => null;

    /// <summary>Starts to look out for commits by anyone. A brain gives null if that would cost as much as reading.</summary>
    public virtual IChangeDetector? DetectChanges(ICaller caller) => null;

    /// <summary>What comes back for a fact, where the brain has no form for some of its types.</summary>
    public virtual Fact AsKept(Fact fact) => fact;

    /// <summary>The namespaces that its server has.</summary>
    public virtual IEnumerable<string> Namespaces(ICaller caller) => [];

    /// <summary>Whether its file has no content at all, not even an empty map.</summary>
    public virtual bool IsBlank(ICaller caller)
    {
        using var reader = BeginRead(caller);
        return reader.History is null;
    }

    /// <summary>Gives free space back to the disk. The caller has no transaction open.</summary>
    /// <param name="needsRights">Whether it is an error, or no matter, if the server does not let this role do it.</param>
    public virtual void Compact(ICaller caller, bool needsRights = false)
    {
    }

    /// <summary>Makes the file at its location hold all that is committed, as far as other readers allow.</summary>
    public virtual void Settle(ICaller caller)
    {
    }

    /// <summary>Records the options of the history in a database that exists, so that all its writers follow them.</summary>
    protected void ApplyHistoryOptions(ICaller caller)
    {
        using (var reader = BeginRead(caller))
        {
            if (ReadOnly || reader.History?.DiffersFromOptions != true)
            {
                return;
            }
        }

        using var writer = BeginWrite(caller, WriteScope.Transaction);
        writer.Lock(Que.Root);
        writer.History!.ApplyOptions(writer);
        writer.Commit();
    }
}

/// <summary>Spares a caller from reading again what cannot have changed. It holds no writer off.</summary>
internal interface IChangeDetector : IDisposable
{
    /// <summary>Whether anything may have been committed since this was made, or since it last said so.</summary>
    bool HasChanged();

    /// <summary>False if <see cref="HasChanged"/> is slow, and its last answer will do for a caller that asks often.</summary>
    bool IsWorthAsking => true;
}
