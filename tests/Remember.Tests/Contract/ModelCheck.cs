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

        Assert.Equal(label + OnModel(model, call), label + OnStore(store, call));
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
            Assert.Equal(label + expected?.Kind, label + store.Peek(que)?.Kind);
            Assert.Equal(
                Level(expected?.Children.Select(pair => $"{pair.Key}={pair.Value.Kind}") ?? []),
                Level(store.List(que).Select(child => $"{child.Key}={child.Node.Kind}")));
        }
    }

    private static ErrorId? OnModel(Model model, Call call)
    {
        switch (call.Verb)
        {
            case Verb.Remember:
                return model.Remember(call.Que, call.Fact, call.Force);
            case Verb.Append:
                return model.Append(call.Que, call.Fact, call.Force);
            case Verb.Update:
                return model.Remember(call.Que, Wrap(model.Recall(call.Que)), call.Force);
            case Verb.Forget:
                model.Forget(call.Que);
                return null;
            default:
                model.ForgetWhen(call.Que, IsEvenOrList);
                return null;
        }
    }

    private static ErrorId? OnStore(Store store, Call call) => (Record.Exception(call.Verb switch
    {
        Verb.Remember => () => store.Remember(call.Que, call.Fact, call.Force),
        Verb.Append => () => store.Append(call.Que, [call.Fact], call.Force),
        Verb.Update => () => store.Update(call.Que, Wrap, call.Force),
        Verb.Forget => () => store.Forget(call.Que),
        _ => (Action)(() => store.ForgetWhen(call.Que, (_, fact) => IsEvenOrList(fact))),
    }) is { } error ? Assert.IsType<MemoryException>(error) : null)?.Id;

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
