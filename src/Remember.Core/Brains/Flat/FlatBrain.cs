namespace Remember.Core.Brains;

/// <summary>Keeps text under dotted names in something that is not its own. Each call reads all the names afresh.</summary>
internal sealed class FlatBrain(IFlatSource source, BrainOptions options) : LeafBrain("Flat", options)
{
    private readonly WriterGate _gate = new();

    public override string? Location => source.Location;

    public override string LockName => source.LockName ?? base.LockName;

    public static MemoryException CannotHold(string what, Que que) => Errors.NotSupported(
        "Flat",
        $"hold {what}, as at {que}: it keeps only text under names",
        "Store text or numbers there, or use a Sqlite or Yaml brain.");

    public override void Verify(ICaller caller) => source.Open(caller, forWriting: false, Timeout).Dispose();

    public override IReadSession BeginRead(ICaller caller)
    {
        using var access = source.Open(caller, forWriting: false, Timeout);
        return new TreeReader(new FlatRows(access.ReadAll(), CaseSensitive).Tree, DateTime.MinValue);
    }

    public override IWriteSession BeginWrite(ICaller caller, WriteScope scope)
    {
        _gate.Enter(caller, this);
        using var entered = new Tentative(_gate.Leave);
        var access = source.Open(caller, forWriting: true, Timeout);
        using var opened = new Tentative(access.Dispose);
        return entered.Keep(opened.Keep(new Writer(this, access, new FlatRows(access.ReadAll(), CaseSensitive))));
    }

    private sealed class Writer(FlatBrain brain, IFlatAccess access, FlatRows rows) : TreeWriter(rows.Tree, brain)
    {
        /// <summary>An empty map has no name to be kept under. It may yet be filled, so it is refused only at the end.</summary>
        private readonly List<Que> _emptyMaps = [];

        public override CommitOrder CommitOrder => CommitOrder.UserCode;

        public override void Put(Que que, Fact fact, Fact? old = null)
        {
            if (que.IsRoot && fact is Scalar)
            {
                throw CannotHold("a value with no name", que);
            }

            base.Put(que, AsText(fact, que));
        }

        public override void Prepare()
        {
            if (_emptyMaps.Find(que => !que.IsRoot && Root.At(que) is { IsEmptyMap: true }) is { } empty)
            {
                throw CannotHold("an empty map", empty);
            }

            access.Stage(rows.ChangesFor(Root));
        }

        public override void Commit() => access.Commit();

        protected override void End()
        {
            access.Dispose();
            brain._gate.Leave();
        }

        private Fact AsText(Fact fact, Que que)
        {
            if (fact.IsEmptyMap)
            {
                _emptyMaps.Add(que);
            }

            return fact switch
            {
                FactList => throw CannotHold("a list", que),
                Scalar { Value: byte[] } => throw CannotHold("bytes", que),
                Scalar { Value: { } value } => new Scalar(ScalarText.Display(value)),
                _ => fact.Select((key, child) => AsText(child, que.Append(key))),
            };
        }
    }
}
