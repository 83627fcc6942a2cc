using System.Globalization;
using Remember.Core.History;

namespace Remember.Tests.History;

public abstract partial class HistoryContract
{
    private const int ChangesInARun = 30;

    /// <summary>Run n always makes the same changes. REMEMBER_TEST_RUNS asks for more.</summary>
    private static int Runs => int.TryParse(Environment.GetEnvironmentVariable("REMEMBER_TEST_RUNS"), out int runs) ? runs : 4;

    [Fact]
    public void Undoing_one_by_one_passes_through_each_earlier_state() => ForEachRun(states =>
    {
        foreach (var state in states.AsEnumerable().Reverse().Skip(1))
        {
            Undo("");
            Assert.Equal(Exact(state.Root), Exact(Store.Recall(Que.Root)));
        }

        Fails(ErrorId.NothingToUndo, () => Undo(""));
    });

    [Fact]
    public void Since_reaches_any_earlier_state_in_one_step_and_reverts_an_undo() => ForEachRun(states =>
    {
        for (int i = 0; i < states.Count - 1; i += 3)
        {
            var before = Now();
            if (TryUndo(Que.Root, states[i].Time))
            {
                Assert.Equal(Exact(states[i].Root), Exact(Store.Recall(Que.Root)));
                Undo("", before);
            }

            Assert.Equal(Exact(states[^1].Root), Exact(Store.Recall(Que.Root)));
        }
    });

    [Fact]
    public void Before_and_after_and_an_undo_are_narrowed_to_the_que() => ForEachRun(states =>
    {
        foreach (var que in new[] { "a", "b", "job", "0" }.Select(Q))
        {
            foreach (var change in Changes(que.Last).GroupBy(one => one.Record.GlobalChangeId).Where(all => all.Count() == 1))
            {
                var only = change.Single();
                int next = states.FindIndex(state => state.Time > only.Record.Time);
                var before = only.Action == "Added" ? null : states[next - 1].Root.At(only.Que);
                var after = only.Action == "Removed" ? null : states[next].Root.At(only.Que);
                if (only.Que.Count == 1)
                {
                    Assert.Equal((Exact(before), Exact(after)), (Exact(only.Before(Tx)), Exact(only.After(Tx))));
                }
            }

            var (middle, others) = (states[states.Count / 2], Store.Recall(Que.Root)!.Without([que.Last]));
            TryUndo(que, middle.Time);
            Assert.Equal(Exact(middle.Root.At(que)), Exact(Store.Recall(que)));
            Assert.Equal(Exact(others), Exact(Store.Recall(Que.Root)!.Without([que.Last])));
        }
    });

    [Fact]
    public void An_undo_at_any_que_is_refused_or_can_itself_be_reverted() => ForEachRun(states =>
    {
        static IEnumerable<Que> QuesIn(Fact fact, Que at) =>
            fact.Children.Take(3).SelectMany(pair => QuesIn(pair.Value, at.Append(pair.Key))).Prepend(at);

        foreach (var que in QuesIn(states[^1].Root, Que.Root).Concat(QuesIn(states[^3].Root, Que.Root)).Take(40))
        {
            var before = Now();
            if (Record.Exception(() => Store.Undo(Tx, que, since: null, force: false)) is { } error)
            {
                var id = Assert.IsType<MemoryException>(error).Id;
                Assert.Contains(id, new[] { ErrorId.NothingToUndo, ErrorId.UndoConflict, ErrorId.NotAMap });
            }
            else
            {
                Undo("", before);
            }

            Assert.Equal(Exact(states[^1].Root), Exact(Store.Recall(Que.Root)));
        }
    });

    /// <summary>Keys, order, types and values. Long text is given by its start and its length.</summary>
    private static string Exact(Fact? fact) => fact switch
    {
        FactMap map => $"{map.TypeName}{{{string.Join(',', map.Children.Select(pair => $"{pair.Key}:{Exact(pair.Value)}"))}}}",
        FactList list => $"[{string.Join(',', list.Elements.Select(Exact))}]",
        Scalar { Value: string { Length: > 99 } text } => string.Create(CultureInfo.InvariantCulture, $"{text[0]}*{text.Length}"),
        Scalar { Value: { } value } => $"{value.GetType().Name} {ScalarText.Format(value)}",
        _ => Show(fact),
    };

    /// <summary>A time after all the changes so far and before the next, also by the clock of a server on this machine.</summary>
    private static DateTime Now()
    {
        var now = DateTime.UtcNow.AddTicks(20);
        SpinWait.SpinUntil(() => DateTime.UtcNow > now.AddTicks(20));
        return now;
    }

    private bool TryUndo(Que que, DateTime since)
    {
        var error = Record.Exception(() => Store.Undo(Tx, que, since, force: false));
        Assert.True(error is null || (error as MemoryException)?.Id == ErrorId.NothingToUndo, error?.ToString());
        return error is null;
    }

    private void ForEachRun(Action<List<(Fact Root, DateTime Time)>> check)
    {
        for (int seed = 1; seed <= Runs; seed++)
        {
            Store = Open(("HistorySize", "1GB"));
            var changes = new RandomChanges(Store, seed);
            List<(Fact Root, DateTime Time)> states = [(Map(), Now())];
            for (int i = 0; i < ChangesInARun; i++)
            {
                changes.Next();
                if (Store.Recall(Que.Root) is { } root && !root.SameAs(states[^1].Root))
                {
                    states.Add((root, Now()));
                }
            }

            Assert.True(states.Count > 5);
            if (Record.Exception(() => check(states)) is { } error)
            {
                Assert.Fail($"Seed {seed}: {error}");
            }

            Store.Close();
        }
    }
}
