using RememberModule.Paths;
using RememberModule.Stores;

namespace RememberModule.Provider;

/// <summary>A copy or a move, all or nothing even between mounts or stores. Facts take their deadlines with them.</summary>
/// <param name="From">The source.</param>
/// <param name="To">Where it will be, or the list that it will be appended to.</param>
/// <param name="Appends">Which of those two <paramref name="To"/> is.</param>
internal sealed record ItemMove(Place From, Place To, bool Appends = false)
{
    private StringComparer Keys => KeyRule.Comparer(From.Core.Mounts.Serving(From.Que).Brain.CaseSensitive);

    /// <summary>As on the file system, the source goes into a destination that is a container, or is written as one.</summary>
    public static ItemMove Plan(Place from, Place destination, bool writtenAsContainer)
    {
        var kind = destination.Peek()?.Kind;
        if (kind == FactKind.List)
        {
            return new(from, destination, Appends: true);
        }

        bool goesInside = (kind == FactKind.Map || writtenAsContainer) && !from.Que.IsRoot;
        return new(from, goesInside ? destination.Child(from.Que.Last) : destination);
    }

    /// <summary>
    /// Gives where the copy is. A scalar replaces a scalar; anything else in the way needs force, and maps then merge.
    /// </summary>
    public Place Copy(bool force) => Run([To], fact =>
    {
        RefuseItself("copy");
        if (!force && !Appends && To.Peek() is { } there && !(there.Kind == FactKind.Scalar && fact is Scalar) && !IsVacant(To))
        {
            throw DriveErrors.ItemExists(To.Que);
        }

        return Appends ? Append(fact) : Merge(To, fact, force);
    });

    /// <summary>Gives where the fact now is. Only with force does it replace anything.</summary>
    public Place Move(bool force, string action) => Run([From, To], fact =>
    {
        From.RefuseElement(action);
        bool respells = !Appends && From.Store == To.Store && From.Que.Matches(To.Que, Keys) && !From.Que.SequenceEqual(To.Que);
        if (!respells)
        {
            RefuseItself(action);
            if (!force && !Appends && !IsVacant(To))
            {
                throw DriveErrors.ItemExists(To.Que);
            }
        }

        From.Core.Forget(Tx, From.Que, force);
        return Appends ? Append(fact) : Put(To, fact, force);
    });

    public override string ToString() => $"{From.Que} to {To.Que}{(From.Store == To.Store ? "" : $" in {To.Store}")}";

    /// <summary>An empty mount shows on the drive, but there is nothing in it to lose.</summary>
    private static bool IsVacant(Place place) => !place.Core.Contains(Tx, place.Que);

    private static Place Put(Place place, Fact fact, bool force)
    {
        place.Core.Remember(Tx, place.Que, fact, force);
        return place;
    }

    private static Place Merge(Place place, Fact fact, bool force)
    {
        if (fact is not FactMap || place.Core.Peek(Tx, place.Que)?.Kind != FactKind.Map)
        {
            return Put(place, fact, force);
        }

        foreach (var (key, child) in fact.Children)
        {
            Merge(place.Child(key), child.WithDeadline(Expiry.Earlier(child.Deadline, fact.Deadline)), force);
        }

        return place;
    }

    private Place Run(Place[] changed, Func<Fact, Place> write) => Tx.Run(() =>
    {
        Tx.JoinAll(changed.SelectMany(place => place.Core.Mounts.Reached(place.Que)));

        // A deadline that came from a parent is taken along too, unless the new parent goes as soon.
        var deadline = From.Require().Deadline;
        var parent = Appends || To.Que.IsRoot ? To : To.Parent;
        var fact = From.Read();
        bool goesFirst = deadline < (parent.Peek()?.Deadline ?? Fact.Never);
        return write(fact.WithDeadline(goesFirst ? deadline : Fact.Never));
    });

    private Place Append(Fact fact)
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
