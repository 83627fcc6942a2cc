namespace Remember.Core.Brains;

/// <summary>
/// Builds a whole brain on three methods. They are called one at a time, and a transaction's changes are held back
/// until it commits, so the methods need know nothing of threads or undoing.
/// </summary>
/// <param name="name">The brain's name in messages.</param>
/// <param name="builtOn">The built-in brain that they end up calling, if that is known.</param>
internal sealed class ThreeMethodBrain(string name, IThreeMethods methods, LeafBrain? builtOn, BrainOptions options)
    : LeafBrain(name, options)
{
    private readonly WriterGate _gate = new();
    private readonly object _calling = new();

    public override Abilities Abilities => (builtOn?.Abilities ?? Abilities.None) & Abilities.LiveObjects;

    public override ILeases? Leases => builtOn?.Leases;

    public override IReadSession BeginRead(ICaller caller) => new ThreeMethodReader(this);

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        _gate.Enter(caller, this);
        return new ThreeMethodWriter(this, _gate);
    }

    public override void Release() => builtOn?.Release();

    public Fact? Recall(Que que)
    {
        Fact? fact = null;
        Exclusively(own => fact = own.Recall(que));
        return fact is null ? null : Refitting.WithCaseRule(fact, que, CaseSensitive);
    }

    public void Exclusively(Action<IThreeMethods> calls)
    {
        if (!Monitor.TryEnter(_calling, Durations.Waitable(Timeout)))
        {
            throw Errors.StoreBusy(Name, Timeout);
        }

        try
        {
            calls(methods);
        }
        finally
        {
            Monitor.Exit(_calling);
        }
    }
}

/// <summary>The least that makes a brain. It needs to know about nested maps only: lists and objects are written whole.</summary>
internal interface IThreeMethods
{
    /// <summary>Replaces all at a que, making missing parents. Every parent that exists is a map.</summary>
    void Remember(Que que, Fact fact);

    /// <summary>What is at a que, or null for nothing or for a null.</summary>
    Fact? Recall(Que que);

    /// <summary>Removes a key, which exists, from its map.</summary>
    void Forget(Que que);
}
