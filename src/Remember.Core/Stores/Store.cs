namespace Remember.Core.Stores;

/// <summary>All that can be done with facts, whatever the brain. Each call is atomic, and any thread may make it.</summary>
internal sealed class Store(Brain brain)
{
    private volatile bool _closed;

    public Brain Brain => brain;

    public bool IsClosed => _closed;

    public MountTable Mounts => OpenBrain.Mounts;

    /// <summary>The brain, for changing its mount table.</summary>
    public HybridBrain Hybrid => OpenBrain as HybridBrain
        ?? throw Errors.NotSupported(brain.Name, "take mounts", "Open the store with New-MemoryStore Hybrid -Mount.");

    private Brain OpenBrain => _closed ? throw Errors.StoreClosed() : brain;

    public Fact? Recall(Transaction tx, Que que) => View(tx).Read(que);

    /// <summary>At least the protected values at a que, in the brain that serves it.</summary>
    public Fact? RecallProtected(Transaction tx, Que que) => View(tx).ReadProtected(que);

    public bool Contains(Transaction tx, Que que) => View(tx).Peek(que, withMountPoints: false, withValue: false) is not null;

    /// <summary>Whether a que addresses an element of a list.</summary>
    public bool IsElement(Transaction tx, Que que) => !que.IsRoot && Que.IsIndex(que.Last, int.MaxValue, out _)
        && Peek(tx, que.Parent) is { Kind: FactKind.List } list && Que.IsIndex(que.Last, list.Length, out _);

    /// <summary>The node at a que, without reading what lies beneath it.</summary>
    /// <remarks>With mount points, an empty mount and the way to it count as maps.</remarks>
    public Node? Peek(Transaction tx, Que que, bool withMountPoints = false) => View(tx).Peek(que, withMountPoints);

    /// <summary>The children of a que, without reading what lies beneath them.</summary>
    public IReadOnlyList<Child> List(Transaction tx, Que que, bool withMountPoints = false, int limit = int.MaxValue) =>
        View(tx).List(que, withMountPoints, limit);

    /// <summary>Up to that many elements from one end of the list at a que, or null if no list is there.</summary>
    public FactList? RecallEnd(Transaction tx, Que que, int count, bool first) => View(tx).ReadEnd(que, count, first);

    public void Remember(Transaction tx, Que que, Fact fact, bool force = false, Lifetime lifetime = default) =>
        Change(tx, Replaceable(que, force), editor => editor.Put(fact, force, lifetime));

    public void Append(Transaction tx, Que que, IReadOnlyList<Fact> elements, bool force = false) =>
        Change(tx, que, editor => editor.Append(elements, force));

    /// <summary>Calls <paramref name="change"/> exactly once, with writers held off, and stores its result unless null.</summary>
    /// <remarks>The lifetime is for a fact that has no deadline yet.</remarks>
    public Fact? Update(Transaction tx, Que que, Func<Fact?, Fact?> change, bool force = false, Lifetime lifetime = default)
    {
        var target = Replaceable(que, force);
        return tx.Run(() => new TreeEditor(tx, Mounts, target).Update(change, force, lifetime));
    }

    public void Forget(Transaction tx, Que que, bool force = false) =>
        ChangeExisting(tx, Replaceable(que, force), editor => editor.Remove());

    /// <summary>Removes children of one que together, so that list indexes do not shift in between.</summary>
    public void ForgetChildren(Transaction tx, Que que, IReadOnlyCollection<string> keys) =>
        ChangeExisting(tx, que, editor => editor.RemoveChildren(keys));

    /// <summary>Takes the last or first element of a list, or gives null if there is none.</summary>
    public Fact? Pop(Transaction tx, Que que, bool first)
    {
        Fact? element = null;
        ChangeExisting(tx, que, editor =>
        {
            editor.Lock();
            switch (Peek(tx, que))
            {
                case { Kind: FactKind.List, Length: > 0 and int length }:
                    string key = Que.KeyOf(first ? 0 : length - 1);
                    element = Recall(tx, que.Append(key));
                    editor.RemoveChildren([key]);
                    break;
                case { } other when Envelope.Is(other.Scalar):
                    throw Errors.ProtectedFact(que);
                case { Kind: not FactKind.List, IsNull: false } other:
                    throw Errors.NotAList(que, other.Kind, canForce: false);
            }
        });
        return element;
    }

    /// <summary>Makes all the store calls of a block take effect together, or not at all.</summary>
    public T RunTransaction<T>(Transaction tx, Func<T> block) => tx.RunNested(() =>
    {
        tx.JoinAll(Mounts.All, needsRoot: true);
        return block();
    });

    /// <summary>
    /// Like <see cref="RunTransaction"/>, for a few steps that all lie at or beneath one que: other mounts are not locked.
    /// </summary>
    public void WhileLocked(Transaction tx, Que que, Action steps) => Change(tx, que, editor =>
    {
        editor.Lock();
        steps();
    });

    /// <inheritdoc cref="WhileLocked(Transaction, Que, Action)"/>
    public T WhileLocked<T>(Transaction tx, Que que, Func<T> steps) => tx.Run(() =>
    {
        new TreeEditor(tx, Mounts, que).Lock();
        return steps();
    });

    /// <summary>Fails if any write at the que would. It takes the lock for a moment and changes nothing.</summary>
    public void CheckWritable(Transaction tx, Que que, Lifetime lifetime) => Change(tx, que, editor =>
    {
        editor.Lock();
        editor.CheckWay();
        var sample = Scalar.Null.WithDeadline(lifetime.DeadlineFrom(DateTime.UnixEpoch));
        MountWriter.Admit(sample, que, Mounts.Serving(que).Brain);
    });

    /// <summary>Makes a change at a que and gives what the brain then has there, before anyone else can write.</summary>
    public Fact? ThenRecall(Transaction tx, Que que, Action change) => WhileLocked(tx, que, () =>
    {
        change();
        return Recall(tx, que);
    });

    public void Change(Transaction tx, Que que, Action<TreeEditor> change) =>
        tx.Run(() => change(new TreeEditor(tx, Mounts, que)));

    /// <summary>With nothing at the que there is nothing to change, so no lock is taken and no file is made.</summary>
    public void ChangeExisting(Transaction tx, Que que, Action<TreeEditor> change)
    {
        if (Mounts.Beneath(que).Length == 0)
        {
            MountWriter.RequireWritable(Mounts.Serving(que), que);
        }

        // An empty mount shows nothing, but may still have a deadline that would take later writes with it.
        if (Contains(tx, que) || Mounts.Reached(que).Any(mount => mount.At.Count >= que.Count && View(tx).HasDeadline(mount)))
        {
            Change(tx, que, change);
        }
    }

    public void Close()
    {
        _closed = true;
        brain.Release();
    }

    private static Que Replaceable(Que que, bool force) => que.IsRoot && !force ? throw Errors.RootProtected() : que;

    private TreeView View(Transaction tx) => new(tx, Mounts);
}
