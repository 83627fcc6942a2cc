namespace Remember.Core.Stores;

/// <summary>
/// Keeps writes away from the que of a running step or job, whose end would replace them. It holds for the thread that made it,
/// and for the threads that this one starts, until it is disposed.
/// </summary>
internal sealed class Reservation : IDisposable
{
    private static readonly AsyncLocal<Reservation?> Innermost = new();

    private readonly Reservation? _outer = Innermost.Value;
    private readonly Mount _mount;
    private readonly Que _que;
    private readonly string _owner;
    private volatile bool _hasEnded;

    /// <param name="owner">The word for what runs there.</param>
    public Reservation(Mount mount, Que que, string owner)
    {
        (_mount, _que, _owner) = (mount, que, owner);
        Innermost.Value = this;
    }

    /// <summary>Fails if putting a fact at a que of a brain would write at or beneath a reserved que.</summary>
    public static void Check(LeafBrain brain, IReadSession session, Que inner, Fact fact)
    {
        for (var one = Innermost.Value; one is not null; one = one._outer)
        {
            var (reserved, keys) = (one._mount.Inner(one._que), KeyRule.Comparer(brain.CaseSensitive));
            if (!one._hasEnded && one._mount.Brain.LockName == brain.LockName && (inner.StartsWith(reserved, keys)
                || (reserved.StartsWith(inner, keys) && fact.At(reserved.Skip(inner.Count)) is { } part
                    && !Fact.AreSame(part, session.Read(reserved)))))
            {
                throw Errors.OwnQue(one._que, one._owner);
            }
        }
    }

    /// <summary>Runs the writes of a step itself, which may lie beneath another.</summary>
    public static T Lifted<T>(Func<T> writes)
    {
        var innermost = Innermost.Value;
        Innermost.Value = null;
        try
        {
            return writes();
        }
        finally
        {
            Innermost.Value = innermost;
        }
    }

    public void Dispose() => (_hasEnded, Innermost.Value) = (true, _outer);
}
