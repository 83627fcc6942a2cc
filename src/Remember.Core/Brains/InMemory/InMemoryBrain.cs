using Remember.Core.History;

namespace Remember.Core.Brains;

/// <summary>Keeps one immutable tree. Readers take the current one and never wait; a commit swaps in the next.</summary>
internal sealed class InMemoryBrain : LeafBrain
{
    private readonly WriterGate _gate = new();
    private volatile State _state;
    private int _commitsBeforeSweep;

    public InMemoryBrain(BrainOptions options)
        : base("Memory", options)
    {
        _state = new State(FactMap.Empty(CaseSensitive), History: null);
        HistoryOptions = new HistoryOptions(options, defaultAge: TimeSpan.Zero);
    }

    public override Abilities Abilities => Abilities.Deadlines | Abilities.LiveObjects;

    public override ILeases Leases => LazyInitializer.EnsureInitialized(ref field, () => new LeaseBook(Time));

    /// <summary>The tree as it is held, with whatever has expired and not yet been swept away.</summary>
    public Fact Held => _state.Root;

    public override IReadSession BeginRead(ICaller caller)
    {
        var (root, history) = _state;
        var now = root.HasExpiring ? Time.GetUtcNow().UtcDateTime : DateTime.MinValue;
        return new TreeReader(root, now) { History = LogOf(Open(history)) };
    }

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        _gate.Enter(caller, this);
        var history = Open(_state.History);
        return new Writer(this, history) { History = LogOf(history) };
    }

    private InMemoryHistory? Open(InMemoryHistory.Contents? history) =>
        HistoryOptions!.Age > TimeSpan.Zero ? new(history ?? InMemoryHistory.Contents.Empty) : null;

    private ChangeLog? LogOf(InMemoryHistory? history) => history is null ? null : new(history, HistoryOptions!);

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
        1 + (fact.HasExpiring ? fact.Unordered.Sum(pair => CostToSweep(pair.Value)) : 0);

    private sealed record State(Fact Root, InMemoryHistory.Contents? History);

    private sealed class Writer(InMemoryBrain brain, InMemoryHistory? history) : TreeWriter(brain.Held, brain)
    {
        public override CommitOrder CommitOrder => CommitOrder.InProcess;

        public override Action Savepoint()
        {
            var held = history?.Held;
            return base.Savepoint() + (() => history?.Held = held!);
        }

        public override void Commit() => brain._state = new State(brain.Sweep(Root, Now), history?.Held ?? brain._state.History);

        protected override void End() => brain._gate.Leave();
    }
}
