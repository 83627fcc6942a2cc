using Remember.Core.Brains;
using Remember.Core.Facts;
using Remember.Core.Leases;
using Remember.Core.Options;

namespace Remember.Core.InMemory;

/// <summary>Keeps one immutable tree. Readers take the current one and never wait; a commit swaps in the next.</summary>
internal sealed class InMemoryBrain : LeafBrain
{
    private readonly WriterGate _gate = new();
    private volatile Fact _root;
    private int _commitsBeforeSweep;

    public InMemoryBrain(BrainOptions options)
        : base("Memory", options) => _root = FactMap.Empty(CaseSensitive);

    public override Abilities Abilities => Abilities.Deadlines | Abilities.LiveObjects;

    public override ILeases Leases => LazyInitializer.EnsureInitialized(ref field, () => new LeaseBook(Time));

    /// <summary>The tree as it is held, with whatever has expired and not yet been swept away.</summary>
    public Fact Held => _root;

    public override IReadSession BeginRead(ICaller caller)
    {
        var root = _root;
        return new TreeReader(root, root.Summary.NextDeadline == Fact.Never ? DateTime.MinValue : Time.GetUtcNow().UtcDateTime);
    }

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        _gate.Enter(caller, this);
        return new Writer(this);
    }

    /// <summary>Drops what has expired. Sweeps are spaced by their cost, so each commit pays for a few nodes.</summary>
    private Fact Sweep(Fact root, DateTime now)
    {
        const int NodesPerCommit = 8;
        if (!Expiry.HasPassed(root.Summary.NextDeadline, now) || _commitsBeforeSweep-- > 0)
        {
            return root;
        }

        root = Expiry.Visible(root, now) ?? FactMap.Empty(CaseSensitive);
        _commitsBeforeSweep = CostToSweep(root) / NodesPerCommit;
        return root;
    }

    private static int CostToSweep(Fact fact) =>
        1 + (fact.Summary.NextDeadline == Fact.Never ? 0 : fact.Unordered.Sum(pair => CostToSweep(pair.Value)));

    private sealed class Writer(InMemoryBrain brain) : TreeWriter(brain._root, brain)
    {
        public override CommitOrder CommitOrder => CommitOrder.InProcess;

        public override void Commit() => brain._root = brain.Sweep(Root, Now);

        protected override void End() => brain._gate.Leave();
    }
}
