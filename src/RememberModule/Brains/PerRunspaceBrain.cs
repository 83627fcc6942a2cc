using System.Management.Automation.Runspaces;
using Remember.Core.Brains;
using RememberModule.Hosting;

namespace RememberModule.Brains;

/// <summary>Hands every call to the calling runspace's own brain, which is made on first use and dropped with the runspace.</summary>
internal sealed class PerRunspaceBrain(Func<Brain> create, BrainOptions options) : Brain("Runspace", options)
{
    private readonly PerRunspace<Brain> _heaps = new(heap => heap.Release());

    public Brain Heap => _heaps.GetOrAdd(Current, create);

    public override MountTable Mounts => ReadOnly ? Heap.Mounts.AsReadOnly : Heap.Mounts;

    private static Runspace Current => Runspace.DefaultRunspace
        ?? throw Errors.NotSupported("Runspace", "be used from a thread that has no runspace", "Use a Memory brain there.");

    public void Replace(Brain? heap) => _heaps.Set(Current, heap ?? create());

    public override void Verify() => Heap.Verify();

    public override void Release() => _heaps.Values.ToList().ForEach(heap => heap.Release());
}
