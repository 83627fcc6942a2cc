using CsCheck;

namespace Remember.Tests.Contract;

/// <summary>Makes the same random calls on a store and on the <see cref="Model"/>, and compares them after each.</summary>
internal static class ModelCheck
{
    private static readonly Gen<string> Keys = Gen.OneOf("a", "A", "b", "job", "job2", "0", "1", "");
    private static readonly Gen<Fact> Scalars =
        Gen.OneOf<object?>(null, true, 0, 1, 2, 3, "", "no", "1.10", "two\nlines").Select(F);

    private static readonly Gen<Fact> Facts = Gen.Recursive<Fact>((depth, inner) => depth >= 2 ? Scalars : Gen.OneOf(
        Scalars,
        inner.Array[0, 3].Select(Fact (elements) => new FactList(elements)),
        Keys.Select(inner).Array[0, 3]
            .Select(Fact (pairs) => pairs.Aggregate(Map(), (map, pair) => map.With(pair.Item1, pair.Item2)))));

    private static readonly Gen<Call[]> Calls = Gen
        .Select(
            Gen.Enum<Verb>(), Keys.Array[1, 3], Facts, Gen.Bool,
            (verb, keys, fact, force) => new Call(verb, new Que(keys), fact, force))
        .Array[40];

    private enum Verb
    {
        Remember,
        Append,
        Update,
        Forget,
        ForgetWhen,
        Pop,
        Nested,
    }

    /// <param name="open">Gives a new, empty store.</param>
    /// <param name="runs">How many series of calls. Run n always makes the same calls.</param>
    public static void Run(Func<Store> open, int runs)
    {
        for (uint seed = 1; seed <= runs; seed++)
        {
            var (store, model) = (open(), new Model());
            foreach (var call in Calls.Generate(new PCG(1, seed), null, out _))
            {
                Check(store, model, call, $"seed {seed}, {call}: ");
            }

            store.Close();
        }
    }

    private static void Check(Store store, Model model, Call call, string label)
    {
        bool mounted = store.Mounts.All.Count > 1;
        string Text(Fact? fact) => label + Show(mounted ? Loosen(fact) : fact);
        string Level(IEnumerable<string> children) =>
            label + string.Join(' ', mounted ? children.Select(child => child.ToUpperInvariant()).Order() : children);

        // Mounts change the order and spelling of what is popped, which the comparison of the whole allows for.
        string Outcome(object? given) => label + (mounted && given is string ? "" : given);
        Assert.Equal(Outcome(OnModel(model, call)), Outcome(OnStore(store, call)));
        Assert.Equal(Text(model.Recall(Que.Root)), Text(store.Recall(Que.Root)));
        if (mounted)
        {
            // An empty mount adds nothing, so empty maps may differ. Later calls must start from the same ones.
            AdoptEmptyMaps(store, model);
        }

        foreach (var que in new[] { call.Que, call.Que.Parent })
        {
            var expected = model.Recall(que);
            Assert.Equal(Text(expected), Text(store.Recall(que)));
            using (var cursor = Cursor.Open(Tx, store.Mounts, que, spooled: call.Force))
            {
                Assert.Equal(label + Show(store.Recall(que)), label + Show(TreeBuilder.Build(cursor.Walk)));
            }

            Assert.Equal(label + expected?.Kind, label + store.Peek(que)?.Kind);
            Assert.Equal(
                Level(expected?.Children.Select(pair => $"{pair.Key}={pair.Value.Kind}") ?? []),
                Level(store.List(que).Select(child => $"{child.Key}={child.Node.Kind}")));
        }
    }

    /// <summary>What the call gives, or the id of its error.</summary>
    private static object? OnModel(Model model, Call call)
    {
        var (verb, que, fact, force) = call;
        switch (verb)
        {
            case Verb.Remember:
                return model.Remember(que, fact, force);
            case Verb.Append:
                return model.Append(que, fact, force);
            case Verb.Update:
                return model.Remember(que, Wrap(model.Recall(que)), force);
            case Verb.Pop:
                return model.Pop(que, first: force, out var element) ?? (object)Show(element);
            case Verb.Forget:
                model.Forget(que);
                return null;
            case Verb.Nested:
                // The inner transaction's write is undone alone, unless it is a store call that failed.
                var (undoAll, refusal) = (model.Savepoint(), model.Remember(que, fact, force: true));
                var undoInner = model.Savepoint();
                refusal ??= model.Append(que.Append("b"), fact, force);
                (refusal is null ? undoInner : undoAll)();
                return refusal;
            default:
                model.ForgetWhen(que, IsEvenOrList);
                return null;
        }
    }

    private static object? OnStore(Store store, Call call)
    {
        var (verb, que, fact, force) = call;
        string? result = null;
        var error = Record.Exception(verb switch
        {
            Verb.Remember => () => store.Remember(que, fact, force),
            Verb.Append => () => store.Append(que, [fact], force),
            Verb.Update => () => store.Update(que, Wrap, force),
            Verb.Pop => () => result = Show(store.Pop(que, first: force)),
            Verb.Forget => () => store.Forget(que),
            Verb.Nested => () => WriteAndUndoNested(store, call),
            _ => (Action)(() => store.ForgetWhen(que, (_, child) => IsEvenOrList(child))),
        });
        return error is null ? result : Assert.IsType<MemoryException>(error).Id;
    }

    private static void WriteAndUndoNested(Store store, Call call) => store.RunTransaction(() =>
    {
        store.Remember(call.Que, call.Fact, force: true);
        try
        {
            return store.RunTransaction<int>(() =>
            {
                store.Append(call.Que.Append("b"), [call.Fact], call.Force);
                throw new DivideByZeroException();
            });
        }
        catch (DivideByZeroException)
        {
            return 0;
        }
    });

    private static Fact Wrap(Fact? old) => old is FactMap map ? map.With("b", F(7)) : Map(("job", old));

    private static bool IsEvenOrList(Fact fact) => fact is FactList or Scalar { Value: 0 or 2 };

    /// <summary>Without empty maps, and with keys sorted and in one case: a mount decides its key's place and spelling.</summary>
    private static Fact? Loosen(Fact? fact) => fact is not FactMap map ? fact
        : Map([.. map.Children.Select(pair => (Key: pair.Key.ToUpperInvariant(), Value: (object?)Loosen(pair.Value)))
            .Where(pair => pair.Value is not null)
            .OrderBy(pair => pair.Key, StringComparer.Ordinal)]) is { Count: > 0 } loose ? loose : null;

    private static void AdoptEmptyMaps(Store store, Model model)
    {
        model.ForgetWhen(Que.Root, _ => true);
        foreach (var (key, fact) in store.Recall(Que.Root)!.Children)
        {
            model.Remember(new Que(key), fact, force: true);
        }
    }

    private sealed record Call(Verb Verb, Que Que, Fact Fact, bool Force)
    {
        public override string ToString() => $"{Verb} {Que} {Show(Fact)}{(Force ? " -Force" : "")}";
    }
}
