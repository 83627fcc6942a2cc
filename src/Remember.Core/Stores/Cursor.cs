using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Stores;

/// <summary>
/// Reads what is at a que in order, a page at a time, as it was when the cursor was opened. It can be gone through once.
/// </summary>
internal sealed class Cursor : IDisposable
{
    private readonly List<IDisposable> _held = [];
    private readonly Transaction _tx;
    private readonly bool _spooled;
    private IEnumerable<Visit> _beneathTop = [];

    private Cursor(Transaction tx, bool spooled) => (_tx, _spooled) = (tx, spooled);

    /// <summary>The first step of the walk, with the deadline that it inherits, or null if nothing is at the que.</summary>
    public Visit? Top { get; private set; }

    public IEnumerable<Visit> Walk => Top is { } top ? _beneathTop.Prepend(top) : [];

    public IEnumerable<KeyValuePair<string, Fact>> Children => TreeBuilder.Children(Walk);

    /// <param name="tx">Brains that have joined it are read through it.</param>
    /// <param name="mounts">The store's mounts.</param>
    /// <param name="que">What to read.</param>
    /// <param name="spooled">Whether the reader may write, or take its time, between two steps. See <see cref="Spool"/>.</param>
    public static Cursor Open(Transaction tx, MountTable mounts, Que que, bool spooled)
    {
        var cursor = new Cursor(tx, spooled);
        try
        {
            cursor.Start(mounts, que);
            return cursor;
        }
        catch
        {
            cursor.Dispose();
            throw;
        }
    }

    public void Dispose() => _held.ForEach(held => held.Dispose());

    private static IEnumerable<Visit> Rest(IEnumerator<Visit> walk)
    {
        while (walk.MoveNext())
        {
            yield return walk.Current;
        }
    }

    private void Start(MountTable mounts, Que que)
    {
        var serving = mounts.Serving(que);
        var walk = WalkOf(serving, que, out var deadline) ?? [];
        foreach (var mount in mounts.Beneath(que))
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
    }

    /// <summary>Fixes the moment of one brain, and gives its walk, or null if it has nothing at the que.</summary>
    private IEnumerable<Visit>? WalkOf(Mount mount, Que que, out DateTime deadline)
    {
        var inner = mount.Inner(que);
        var joined = _tx.SessionOf(mount.Brain);
        var session = joined ?? mount.Brain.BeginRead(_tx);
        if (joined is null)
        {
            _held.Add(session);
            session.HoldSnapshot();
        }

        joined?.BeginReadStep(inner);
        var probe = session.Probe(inner);
        TreeView.RefuseInsideProtected(probe, mount, que);
        bool exists = probe.Depth == inner.Count && (que.IsRoot || !inner.IsRoot || !TreeView.IsEmpty(session));
        deadline = exists ? probe.Node.Deadline : Fact.Never;
        var walk = exists ? session.Walk(inner) : [];
        if (_spooled && (mount.Brain.Abilities & Abilities.Rows) != 0)
        {
            _held.Remove(session);
            var spool = new Spool(walk, joined is null ? session : null);
            _held.Add(spool);
            walk = spool.Start();
        }

        return exists ? walk : null;
    }
}
