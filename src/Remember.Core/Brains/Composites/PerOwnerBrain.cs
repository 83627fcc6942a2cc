namespace Remember.Core.Brains;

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
