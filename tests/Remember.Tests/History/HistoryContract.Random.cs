using System.Globalization;
using Remember.Core.History;
using Remember.Core.Undo;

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

    [Theory]
    [InlineData("1GB")]
    [InlineData("100KB")]
    [InlineData("6KB")]
    public void The_past_is_exact_or_said_to_be_incomplete(string size) => ForEachRun(size, states =>
    {
        var (present, answered) = (states[^1].Root, 0);
        Que[] ques = [.. states.SelectMany(state => QuesIn(state.Root, Que.Root).Take(12)).DistinctBy(que => que.Folded(false))];
        foreach (var (que, (root, time)) in ques.Index().SelectMany(one => states.Skip(one.Index % 7).Chunk(7)
            .Select(some => (one.Item, some[0]))))
        {
            Fact? then = null;
            if (Record.Exception(() => then = Past.Read(Store, Tx, que, time, toCompare: false).Then) is { } error)
            {
                Assert.Equal(ErrorId.HistoryIncomplete, Assert.IsType<MemoryException>(error).Id);
                Fails(ErrorId.HistoryIncomplete, () => Store.Changes(Tx, que, time, int.MaxValue));
                continue;
            }

            Assert.Equal($"{que} {Exact(root.At(que))}", $"{que} {Exact(then)}");
            var both = Past.Read(Store, Tx, que, time, toCompare: true);
            Assert.Equal(Differences(root.At(que), present.At(que)).Order(), Differences(both.Then, both.Now).Order());
            answered++;
        }

        Assert.InRange(answered, size == "6KB" ? 1 : 20, int.MaxValue);
        int undone = 0;
        while (Record.Exception(() => Undo("")) is null)
        {
            Assert.Equal(Exact(states[^(++undone + 1)].Root), Exact(Store.Recall(Que.Root)));
        }

        Fails(ErrorId.NothingToUndo, () => Undo(""));
        Assert.True(size != "1GB" || undone == states.Count - 1);
    });

    [Fact]
    public void The_lines_of_the_latest_changes_are_undone_as_at_the_root() => ForEachRun(states =>
    {
        var changes = Changes("").GroupBy(line => line.Record.LocalChangeId).ToList();
        foreach (var some in changes.Chunk(2))
        {
            Store.Undo(Tx, [.. some.SelectMany(lines => lines)], force: false);
            var before = states.FindLast(state => state.Time < some[^1].Last().Record.Time).Root;
            Assert.Empty(Differences(before, Store.Recall(Que.Root)));
        }

        Assert.Equal("{}", Get(""));
    });

    [Fact]
    public void The_past_beside_values_that_expire_is_exact_without_them() => ForEachRun("1GB", withExpiring: true, states =>
    {
        foreach (var (root, time) in states)
        {
            foreach (var que in QuesIn(root, Que.Root).Concat(QuesIn(states[^1].Root, Que.Root)).Where((_, n) => n % 3 == 0))
            {
                Fact? then = null;
                if (Record.Exception(() => then = Past.Read(Store, Tx, que, time, toCompare: false).Then) is { } error)
                {
                    Assert.Contains("expiry time", error.Message, StringComparison.Ordinal);
                }

                Assert.Equal($"{que} {Exact(root.At(que))}", $"{que} {Exact(then)}");
            }
        }
    });

    [Fact]
    public void Undoing_beside_values_that_expire_gives_earlier_states() => ForEachRun("1GB", withExpiring: true, states =>
    {
        // A map that holds only values that expire stays, and is empty without them.
        static Fact? Filled(Fact fact) => fact.Select((_, child) => Filled(child)) is { IsEmptyMap: false } rest ? rest : null;
        var earlier = states.Select(state => Filled(state.Root)).ToList();
        while (Filled(NonExpiring.Of(Store.Recall(Que.Root))!) is not null)
        {
            if (Record.Exception(() => Undo("")) is { } error)
            {
                Assert.Matches("replace values that expire|had an expiry time", error.Message);
                Undo("", force: true);
            }

            var now = Filled(NonExpiring.Of(Store.Recall(Que.Root))!);
            earlier = earlier[..(earlier.FindLastIndex(state => !Differences(state, now).Any()) + 1)];
            Assert.NotEmpty(earlier);
        }
    });

    private static IEnumerable<Que> QuesIn(Fact fact, Que at) =>
        fact.Children.Take(3).SelectMany(pair => QuesIn(pair.Value, at.Append(pair.Key))).Prepend(at);

    private protected static IEnumerable<string> Differences(Fact? before, Fact? after) => Comparison.ByMeaning(_ => false)
        .Between(Que.Root, before, after)
        .Select(one => $"{one.Kind} {one.Que} {Exact(one.Before)} {Exact(one.After)}");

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
    private protected static DateTime Now()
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

    private void ForEachRun(Action<List<(Fact Root, DateTime Time)>> check) => ForEachRun("1GB", check);

    private void ForEachRun(string size, Action<List<(Fact Root, DateTime Time)>> check) => ForEachRun(size, false, check);

    /// <summary>The states are without the values that expire.</summary>
    private void ForEachRun(string size, bool withExpiring, Action<List<(Fact Root, DateTime Time)>> check)
    {
        for (int seed = 1; seed <= Runs; seed++)
        {
            Store = Open(("HistorySize", size));
            var changes = new RandomChanges(Store, seed, withExpiring);
            List<(Fact Root, DateTime Time)> states = [(Map(), Now())];
            for (int i = 0; i < ChangesInARun; i++)
            {
                changes.Next();
                if (NonExpiring.Of(Store.Recall(Que.Root)) is { } root && !root.SameAs(states[^1].Root))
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
