using System.Collections;

namespace RememberModule;

/// <summary>The brain that gives each runspace an inner brain of its own, its heap.</summary>
public sealed class RunspaceBrain : StoreBrain
{
    private readonly PerOwnerBrain _brain;

    internal RunspaceBrain(PerOwnerBrain brain)
        : base(brain) => _brain = brain;

    /// <summary>This runspace's inner brain.</summary>
    public object Heap => MethodCall.Run(null, () => ScriptWrappers.Of(_brain.Heaps.Mine));

    /// <summary>Replaces this runspace's inner brain with a new one of the kind that the store was opened with.</summary>
    public void NewHeap() => MethodCall.Run(null, () => _brain.NewHeap(null));

    /// <summary>Replaces this runspace's inner brain with one given as to New-MemoryStore.</summary>
    public void NewHeap(object brain) => NewHeap(brain, null, null);

    public void NewHeap(object brain, IDictionary? option) => NewHeap(brain, null, option);

    public void NewHeap(object brain, string? path, IDictionary? option = null) => MethodCall.Run(brain, () =>
        _brain.NewHeap(new BrainFactory(MethodCall.SessionState).Open(new BrainRequest(brain, path, option), _brain.Options)));
}
