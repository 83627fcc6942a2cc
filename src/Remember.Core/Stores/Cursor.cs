namespace Remember.Core.Stores;

/// <summary>
/// Reads what is at a que in order, a page at a time, as it was when the cursor was opened. It can be gone through once.
/// </summary>
internal sealed class Cursor : IDisposable
{
    private readonly List<IDisposable> _held = [];
    private readonly Transaction _tx;
    private readonly bool _spooled;
    private readonly MountTable _mounts;
    private readonly Search? _search;
    private IEnumerable<Visit> _beneathTop = [];

    private Cursor(Transaction tx, MountTable mounts, bool spooled, Search? search) =>
        (_tx, _mounts, _spooled, _search) = (tx, mounts, spooled, search);

    /// <summary>The first step of the walk, with the deadline that it inherits, or null if nothing is at the que.</summary>
    public Visit? Top { get; private set; }

    public IEnumerable<Visit> Walk => Top is { } top ? _beneathTop.Prepend(top) : [];

    public IEnumerable<Pair> Children => TreeBuilder.Children(Walk);

    /// <param name="tx">Brains that have joined it are read through it.</param>
    /// <param name="spooled">Whether the reader may write, or take its time, between two steps. See <see cref="Spool"/>.</param>
    public static Cursor Open(Transaction tx, MountTable mounts, Que que, bool spooled) =>
        new Cursor(tx, mounts, spooled, search: null).Start(que);

    /// <summary>A spooled cursor on the root, whose walk may leave out what cannot match.</summary>
    public static Cursor Open(Transaction tx, MountTable mounts, Search search) =>
        new Cursor(tx, mounts, spooled: true, search).Start(Que.Root);

    public void Dispose() => _held.ForEach(held => held.Dispose());

    private static IEnumerable<Visit> Rest(IEnumerator<Visit> walk)
    {
        while (walk.MoveNext())
        {
            yield return walk.Current;
        }
    }

    private Cursor Start(Que que)
    {
        using var started = new Tentative(Dispose);
        var serving = _mounts.Serving(que);
        var walk = WalkOf(serving, que, out var deadline) ?? [];
        foreach (var mount in MountsBeneath(que))
        {
            walk = new Graft(mount.At.Skip(que.Count), WalkOf(mount, mount.At, out _), serving.Brain.CaseSensitive).Onto(walk);
        }

        var steps = walk.GetEnumerator();
        _held.Insert(0, steps);
        if (steps.MoveNext())
        {
            Top = steps.Current with { Fact = steps.Current.Fact.WithDeadline(deadline) };
            _beneathTop = Rest(steps);
        }

        return started.Keep(this);
    }

    private IEnumerable<Mount> MountsBeneath(Que que) => _mounts.Beneath(que).Where(mount => _search?.Reaches(mount.At) != false);

    /// <summary>
    /// The search at the root of a mount, or null if its brain cannot narrow it alone. That is so where a match may be made
    /// of several mounts, and where a mount takes its place in the order from the fact that it hides.
    /// </summary>
    private Search? SearchIn(Mount mount, IReadSession session)
    {
        bool Hides(Que que) =>
            session.Probe(que, withValue: false) is var probe && (probe.Depth == que.Count || probe.Node.Kind != FactKind.Map);

        return _search is null || _search.Encloses(mount.At)
            || MountsBeneath(mount.At).Any(inner => _search.Encloses(inner.At) || Hides(mount.Inner(inner.At)))
            ? null
            : _search.At(mount.At);
    }

    /// <summary>Fixes the moment of one brain, and gives its walk, or null if it has nothing at the que.</summary>
    private IEnumerable<Visit>? WalkOf(Mount mount, Que que, out DateTime deadline)
    {
        var inner = mount.Inner(que);
        var reading = _tx.BeginRead(mount.Brain, inner, oneMoment: true);
        _held.Add(reading);
        var session = reading.Session;
        var probe = session.Probe(inner);
        TreeView.RefuseInsideProtected(probe, mount, que);
        bool exists = probe.Depth == inner.Count && (que.IsRoot || !inner.IsRoot || !session.IsEmpty());
        deadline = exists ? probe.Node.Deadline : Fact.Never;
        bool hasRows = (mount.Brain.Abilities & Abilities.Rows) != 0;
        var search = hasRows ? SearchIn(mount, session) : null;
        var walk = !exists ? [] : search is null ? session.Walk(inner) : session.Walk(search);
        if (_spooled && hasRows)
        {
            var spool = new Spool(walk, reading.IsJoined ? null : session, prefersScriptThread: search?.Tests.Count > 0);
            _held[^1] = spool;
            walk = spool.Start();
        }

        return exists ? walk : null;
    }
}
