using System.Collections.Concurrent;

namespace Remember.Core.Brains;

/// <summary>Tells on whose behalf a thread runs. In PowerShell an owner is a runspace.</summary>
internal interface IOwners
{
    object Current { get; }

    void WhenGone(object owner, Action gone);
}

/// <summary>A value for each owner, dropped when that owner goes.</summary>
internal sealed class PerOwner<T>(IOwners owners, Func<T> create, Action<T>? dropped = null)
    where T : class
{
    private readonly ConcurrentDictionary<object, T> _values = new();

    public ICollection<T> All => _values.Values;

    public T Mine => _values.TryGetValue(owners.Current, out var value) ? value : Add(owners.Current);

    /// <summary>Replaces the current owner's value with another, or with a new one.</summary>
    public void Replace(T? value)
    {
        var old = Mine;
        _values[owners.Current] = value ?? create();
        dropped?.Invoke(old);
    }

    private T Add(object owner)
    {
        // Weakly, so that a long-lived owner does not keep alive every table that it has ever used.
        var table = new WeakReference<PerOwner<T>>(this);
        owners.WhenGone(owner, () =>
        {
            if (table.TryGetTarget(out var alive))
            {
                alive.Drop(owner);
            }
        });
        return _values.GetOrAdd(owner, create());
    }

    private void Drop(object owner)
    {
        if (_values.TryRemove(owner, out var value))
        {
            dropped?.Invoke(value);
        }
    }
}

/// <summary>The Runspace brain: it hands every call to the caller's own inner brain, which is made on first use.</summary>
internal sealed class PerOwnerBrain(IOwners owners, Func<Brain> create, BrainOptions options) : Brain("Runspace", options)
{
    public PerOwner<Brain> Heaps { get; } = new(owners, create, heap => heap.Release());

    public override MountTable Mounts => ReadOnly ? Heaps.Mine.Mounts.AsReadOnly : Heaps.Mine.Mounts;

    protected override List<Brain> Parts => [.. Heaps.All];

    public override void Verify(ICaller caller) => Heaps.Mine.Verify(caller);

    /// <summary>Replaces the caller's inner brain with another, or with a new one.</summary>
    public void NewHeap(Brain? heap) => Heaps.Replace(heap is null ? null : AsPart(heap));
}
