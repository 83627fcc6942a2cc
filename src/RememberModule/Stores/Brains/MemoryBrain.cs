using System.Collections;

namespace RememberModule;

/// <summary>The brain that keeps facts in the process. To make your own, override any of its three methods.</summary>
public class MemoryBrain : StoreBrain
{
    public MemoryBrain()
        : this(options: null)
    {
    }

    /// <param name="options">ReadOnly, CaseSensitive and Timeout are used. Any others are left to a subclass.</param>
    public MemoryBrain(IDictionary? options)
        : base(MethodCall.Run(options, () => new InMemoryBrain(BrainRequest.ReadOptions(options, inherited: null))))
    {
    }

    internal MemoryBrain(InMemoryBrain brain)
        : base(brain)
    {
    }
}
