using Remember.Core.Transfer;

namespace Remember.Tests.History;

/// <summary>Makes seeded changes of every kind. Some values are large enough to be compared, left uncopied or detached.</summary>
internal sealed class RandomChanges(Store store, int seed, bool withExpiring)
{
    private static readonly string[] Keys = ["a", "A", "b", "job", "0", "1", "2", ""];
    private static readonly object?[] Scalars = [null, true, 1, 1L, 1.10m, 1.1m, "", "no", DateTime.UnixEpoch, new byte[] { 1 }];

    private static readonly ErrorId[] Refusals = [ErrorId.NotAMap, ErrorId.NotAList, Errors.DeadlineOnElement(Que.Root).Id];
    private static readonly Lifetime AnHour = new(TimeSpan.FromHours(1));

    private readonly Random _random = new(seed);

    /// <summary>Makes one change. Many are refused or change nothing, which must leave no record.</summary>
    public void Next()
    {
        if (Record.Exception(() => Change(inTransaction: false)) is { } error and not DivideByZeroException)
        {
            Assert.Contains(Assert.IsType<MemoryException>(error).Id, Refusals);
        }
    }

    private void Change(bool inTransaction)
    {
        var (que, force) = (_random.Next(2) == 0 ? NextQue() : ExistingQue(), _random.Next(2) == 0);
        Action[] changes =
        [
            () => store.Remember(que, NextFact(0), force),
            () => store.Remember(que, NextFact(0), force),
            () => store.Append(que, [.. Many(3, () => NextFact(1))], force),
            () => store.Update(que, old => old is null ? NextFact(0) : Alter(old), force),
            () => store.Forget(que),
            () => store.ForgetWhen(que.Parent, (_, _) => _random.Next(3) == 0),
            () => store.Pop(que, first: force),
            () => store.Merge(Tx, que, NextFact(0), force),
            () => store.Move(Tx, ExistingQue(), store, que, force),
            () => store.Import(Tx, force ? que : que.Parent, new Visit(0, "", NextMap(0)).OpenedTo(2), merge: false, force: true),
            () => store.RunTransaction(() => Several(inTransaction)),
            () => store.Update(ExistingQue().Parent, old => old is FactMap map ? Rearrange(map) : old, force: true),
        ];
        if (withExpiring && _random.Next(3) == 0)
        {
            store.Remember(force ? que : que.Parent.Append("token"), NextFact(1), force, AnHour);
            return;
        }

        Pick(changes)();
    }

    private int Several(bool nested)
    {
        for (int count = nested ? 1 : 3; count > 0; count--)
        {
            try
            {
                Change(inTransaction: true);
            }
            catch (DivideByZeroException)
            {
                // An inner transaction has been rolled back, and this one goes on.
            }
        }

        return 1 / _random.Next(nested ? 2 : 6);
    }

    private Que NextQue() => new([.. Enumerable.Range(0, _random.Next(1, 4)).Select(_ => Pick(Keys))]);

    private Que ExistingQue()
    {
        var que = Que.Root;
        while (store.List(que) is { Count: > 0 } children && (que.IsRoot || _random.Next(2) == 0))
        {
            que = que.Append(Pick(children).Key);
        }

        return que.IsRoot ? NextQue() : que;
    }

    private Fact Alter(Fact old) => (old, _random.Next(4)) switch
    {
        ({ Children.Count: > 0 }, 0) => old.Without([Pick(old.Children).Key]),
        ({ Children: { Count: > 0 } children }, 1 or 2) when Pick(children) is var (key, child) => old.With(key, Alter(child)),
        (FactMap, _) => old.With(Pick(Keys), NextFact(1)),
        (FactList list, _) => new FactList([NextFact(1), .. list.Elements]),
        _ => NextFact(1),
    };

    /// <summary>The same values, with the keys in reverse order or in capitals.</summary>
    private FactMap Rearrange(FactMap map) => map.Holding(_random.Next(2) == 0
        ? [.. map.Children.Reverse()]
        : [.. map.Children.Select(pair => new Pair(pair.Key.ToUpperInvariant(), pair.Value))]);

    private Fact NextFact(int depth) => _random.Next(depth >= 2 ? 10 : 24) switch
    {
        0 => F(new string((char)_random.Next('a', 'z'), _random.Next(4) == 0 ? 600_000 : 20_000)),
        < 10 => F(Pick(Scalars)),
        < 14 => new FactList([.. Many(4, () => NextFact(depth + 1))]),
        14 => new FactList([.. Many(80, () => F(_random.Next(9)))]),
        _ => NextMap(depth),
    };

    private FactMap NextMap(int depth) => Many(6, () => Pick(Keys)).Aggregate(
        new FactMap([], caseSensitive: false, _random.Next(4) == 0 ? "Job" : null),
        (map, key) => map.With(key, NextFact(depth + 1)));

    private IEnumerable<T> Many<T>(int most, Func<T> next) => Enumerable.Range(0, _random.Next(most + 1)).Select(_ => next());

    private T Pick<T>(IReadOnlyList<T> choices) => choices[_random.Next(choices.Count)];
}
