using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>
/// Shows several stores as one, where the first that has a key wins. It keeps nothing itself: it calls those stores in the
/// caller's own transaction, and they commit.
/// </summary>
internal sealed class LayeredBrain : LeafBrain
{
    /// <param name="layers">The stores, from the top down.</param>
    /// <param name="behind">A layer that only shows a store at a que, with both. That store takes the writes.</param>
    public LayeredBrain(IReadOnlyList<Store> layers, BrainOptions options, (Store View, Store Real, Que At)? behind = null)
        : base("Layered", behind is null ? ReadOnlyIfAllAre(layers, options) : options)
    {
        Layers = layers;
        Own = behind?.View ?? layers.FirstOrDefault(layer => !layer.Brain.ReadOnly) ?? layers[0];
        (Writable, WritableAt) = (behind?.Real ?? Own, behind?.At ?? Que.Root);
    }

    public IReadOnlyList<Store> Layers { get; }

    /// <summary>The layer in which the writes show.</summary>
    public Store Own { get; }

    /// <summary>The store that takes the writes.</summary>
    public Store Writable { get; }

    /// <summary>Where in that store. Unless it is the root, that store is also the one that this is mounted in, there.</summary>
    public Que WritableAt { get; }

    public override bool IsViewOfOuter => !WritableAt.IsRoot;

    public override string? Location => Writable.Brain.Location;

    public override bool CaseSensitive => Main.CaseSensitive;

    public override Abilities Abilities => Main.Abilities & (Abilities.Deadlines | Abilities.LiveObjects);

    /// <summary>Sorts next to the lock of the store that takes the writes, so that locks are taken in order.</summary>
    public override string LockName => $"{Main.LockName}\0layered";

    public override ILeases? Leases => Main.Leases;

    protected override List<Brain> Parts => [.. Layers.Union([Writable]).Select(layer => layer.Brain)];

    private LeafBrain Main => Writable.Mounts.Serving(Que.Root).Brain;

    public static Transaction TransactionOf(ICaller caller) =>
        (caller as ForwardingCaller)?.Transaction ?? new Transaction(caller);

    public override Fact AsKept(Fact fact) => Main.AsKept(fact);

    public override IReadSession BeginRead(ICaller caller) =>
        new LayeredReader(this, TransactionOf(caller));

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        var tx = ((ForwardingCaller)caller).Transaction;
        if (scope != WriteScope.OneQue)
        {
            tx.JoinAll(Writable.Mounts.All, scope: scope);
        }

        return new LayeredWriter(this, tx);
    }

    /// <summary>The brain of the layer that supplies what is at a que.</summary>
    public Brain? LayerAt(Transaction tx, Que que) => Layers.FirstOrDefault(layer => layer.Contains(tx, que))?.Brain;

    /// <summary>Whether a read at the que would give this fact.</summary>
    public bool Shows(Transaction tx, Que que, Fact fact) =>
        !fact.HasExpiring && new LayeredReader(this, tx).Read(que, Layers)?.SameAs(fact) == true;

    private static BrainOptions ReadOnlyIfAllAre(IReadOnlyList<Store> layers, BrainOptions options)
    {
        if (layers.All(layer => layer.Brain.ReadOnly))
        {
            options[BrainOptions.ReadOnly] = true;
        }

        return options;
    }
}
