using Remember.Core.Transfer;

namespace RememberModule.Provider;

/// <summary>A copy or a move, all or nothing even between mounts or stores. Facts take their deadlines with them.</summary>
/// <param name="To">Where it will be, or the list that it will be appended to.</param>
/// <param name="Appends">Which of those two <paramref name="To"/> is.</param>
internal sealed record ItemMove(Location From, Location To, bool Appends = false)
{
    private StringComparer Keys => KeyRule.Comparer(From.Core.Mounts.Serving(From.Que).Brain.CaseSensitive);

    /// <summary>As on the file system, the source goes into a destination that is a container, or is written as one.</summary>
    public static ItemMove Plan(Location from, Location destination, bool writtenAsContainer)
    {
        var kind = destination.Peek()?.Kind;
        if (kind == FactKind.List)
        {
            return new(from, destination, Appends: true);
        }

        bool goesInside = (kind == FactKind.Map || writtenAsContainer) && !from.Que.IsRoot;
        return new(from, goesInside ? destination.Child(from.Que.Last) : destination);
    }

    public static Location WhileLocked(Location[] changed, Func<Location> work) => Tx.Run(() =>
    {
        Tx.JoinAll(changed.SelectMany(location => location.Core.Mounts.Reached(location.Que)));
        return work();
    });

    /// <summary>
    /// Gives where the copy is. A scalar replaces a scalar; anything else in the way needs force, and maps then merge.
    /// </summary>
    public Location Copy(bool force, Func<Fact, Fact>? choose = null) => Run([To], source =>
    {
        RefuseItself("copy");
        bool replacesScalar = source.Kind == FactKind.Scalar && To.Peek()?.Kind == FactKind.Scalar;
        RefuseTaken(force || replacesScalar);
        var copy = choose is null ? TakeCopy() : choose(TakeCopy());
        if (Appends)
        {
            return Append(copy);
        }

        To.Core.Merge(Tx, To.Que, copy, force);
        return To;
    });

    /// <summary>Gives where the fact now is. Only with force does it replace anything.</summary>
    public Location Move(bool force, string action) => Run([From, To], _ =>
    {
        From.RefuseElement(action);
        bool respells = !Appends && From.Store == To.Store && From.Que.Matches(To.Que, Keys) && !From.Que.SequenceEqual(To.Que);
        if (!respells)
        {
            RefuseItself(action);
            RefuseTaken(force);
        }

        if (Appends)
        {
            var fact = TakeCopy();
            From.Core.Forget(Tx, From.Que, force);
            return Append(fact);
        }

        From.Core.Move(Tx, From.Que, To.Core, To.Que, force);
        return To;
    });

    public override string ToString() => $"{From.Que} to {To.Que}{(From.Store == To.Store ? "" : $" in {To.Store}")}";

    private Location Run(Location[] changed, Func<Node, Location> write) => WhileLocked(changed, () => write(From.Require()));

    private Fact TakeCopy() =>
        From.Core.TakeCopy(Tx, From.Que, (Appends || To.Que.IsRoot ? To : To.Parent).Peek()?.Deadline ?? Fact.Never);

    /// <summary>An empty mount shows on the drive, but there is nothing in it to lose.</summary>
    private void RefuseTaken(bool mayReplace)
    {
        if (!mayReplace && !Appends && To.Core.Contains(Tx, To.Que))
        {
            throw DriveErrors.ItemExists(To.Que);
        }
    }

    private Location Append(Fact fact)
    {
        var element = To.Child(Que.KeyOf(To.Require().Length));
        if (fact.Deadline != Fact.Never)
        {
            throw Errors.DeadlineOnElement(element.Que);
        }

        To.Core.Append(Tx, To.Que, [fact]);
        return element;
    }

    private void RefuseItself(string action)
    {
        if (From.Store == To.Store && To.Que.StartsWith(From.Que, Keys))
        {
            throw DriveErrors.IntoItself(From.Que, action);
        }
    }
}
