using Remember.Core.Transfer;
using Remember.Core.Undo;

namespace Remember.Tests.History;

// Core knows a protected value only by its stored form, so these tests need no key.
public abstract partial class HistoryContract
{
    private protected const string Clear = "hunter2";
    private protected const string Protected = $"{Envelope.Start}1:key:first";

    /// <summary>Ways to store <see cref="Clear"/> under app, and then to protect its place.</summary>
    private static readonly Dictionary<string, Action<HistoryContract>> WaysToProtect = new()
    {
        ["over it"] = t => t.SetEach(("app,pw", Clear), ("app,pw", Protected)),
        ["after its removal"] = t => t.SetEach(("app,pw", Clear), ("app,pw", null), ("APP,PW", Protected)),
        ["after its parent's removal"] = t => t.SetEach(("app", Map(("pw", Clear))), ("app", null), ("app,pw", Protected)),
        ["at its parent"] = t => t.SetEach(("app,pw", Clear), ("app", Map(("pw", Protected), ("port", 1)))),
        ["with its parent"] = t => t.SetEach(("app,pw", Clear), ("app", Protected)),
        ["with its emptied parent"] = t => t.SetEach(("app,db,pw", Clear), ("app,db,pw", null), ("app,db", Protected)),
        ["in a list"] = t => t.SetEach(("app", List(1, Map(("pw", Clear)))), ("app,1,pw", Protected)),
        ["in a large tree"] = t => t.SetEach(("app", Records(4000).With("pw", F(Clear))), ("app", Map(("pw", Protected)))),
        ["by a merge"] = t =>
        {
            t.SetEach(("app,pw", Clear), ("app,pw", null));
            t.Store.Merge(Tx, Q("app"), Map(("pw", Protected)), force: false);
        },
        ["by a rename"] = t =>
        {
            t.SetEach(("app,pw", Clear), ("app,new", Protected));
            t.Store.Move(Tx, Q("app,new"), t.Store, Q("app,pw"), force: true);
        },
        ["by an import in parts"] = t =>
        {
            t.Set("app", Records(9000).With("pw", F(Clear)));
            var imported = new Visit(0, "", Records(9000).With("pw", F(Protected)));
            t.Store.Import(Tx, Q("app"), imported.OpenedTo(1), merge: false, force: true);
        },
        ["to expire"] = t =>
        {
            t.Set("app,pw", Clear);
            t.Store.Remember(Q("app,pw"), F(Protected), lifetime: AnHour);
        },
        ["after a large removal that also wrote elsewhere"] = t =>
        {
            t.Set("app", Records(4000).With("pw", F(Clear)));
            t.Together(() => t.SetEach(("app", null), ("elsewhere", 1)));
            t.Set("app,pw", Protected);
        },
        ["in the transaction that stored it"] = t => t.Together(() =>
        {
            t.SetEach(("app,pw", Clear), ("app,pw", null), ("app,pw", Protected));
            Assert.DoesNotContain(Clear, string.Concat(t.Lines("")), StringComparison.Ordinal);
            t.Set("app,port", 1);
        }),
    };

    public static TheoryData<string> NamesOfWaysToProtect => [.. WaysToProtect.Keys];

    [Theory]
    [MemberData(nameof(NamesOfWaysToProtect))]
    public void Protecting_a_clear_value_drops_the_history_of_its_key_and_of_no_other(string way)
    {
        SetEach(("other", 1), ("other", 2));
        var start = Now();
        WaysToProtect[way](this);

        AssertNotKept(Clear);
        Fails(ErrorId.HistoryIncomplete, () => Past.Read(Store, Tx, Q("app"), start, toCompare: false));
        Fails(ErrorId.NothingToUndo, () => Undo("app", force: true));
        Undo("other");
        Assert.Equal("1", Get("other"));

        string before = Get("app");
        Set("app", 5);
        Undo("app", force: true);
        Assert.Equal(way == "to expire" ? "{}" : before, Get("app"));
    }

    [Fact]
    public void A_write_at_the_root_that_had_the_clear_value_is_dropped_for_the_keys_that_it_changed()
    {
        SetEach(("other", 1), ("other", 2), ("port", 1));
        Store.Update(Que.Root, root => root!.With("pw", F(Clear)).With("port", F(2)), force: true);
        SetEach(("port", 3), ("pw", Protected));

        AssertNotKept(Clear);
        Undo("other");
        Undo("port");
        Fails(ErrorId.NothingToUndo, () => Undo("port"));
        Assert.Equal($"{{other:1,port:2,pw:'{Protected}'}}", Get(""));
    }

    [Fact]
    public void A_value_that_was_never_clear_keeps_its_history()
    {
        const string Second = $"{Envelope.Start}1:key:second";
        SetEach(("app,user", "ann"), ("app,pw", Scalar.Null), ("app,pw", Protected), ("app,pw", Second), ("app,pw", null));
        SetEach(("app,pw", Protected), ("app", Map(("user", "bob"), ("pw", Second))));
        Assert.Equal(8, Lines("app").Length);
    }

    [Fact]
    public void Protecting_that_is_rolled_back_drops_nothing()
    {
        SetEach(("pw", "first"), ("pw", Clear));
        Together(() => Assert.Throws<DivideByZeroException>(() => Together(() =>
        {
            Set("pw", Protected);
            Assert.Empty(Lines("pw"));
            throw new DivideByZeroException();
        })));
        Undo("pw");
        Assert.Equal("'first'", Get("pw"));
    }

    /// <summary>Checks that the brain has the text nowhere, as far as it can help that.</summary>
    private protected virtual void AssertNotKept(string text) =>
        Assert.DoesNotContain(text, string.Concat(Lines("")), StringComparison.Ordinal);

    /// <summary>Null removes the que.</summary>
    private protected void SetEach(params (string Que, object? Value)[] writes)
    {
        foreach (var (que, value) in writes)
        {
            if (value is null)
            {
                Store.Forget(Q(que));
            }
            else
            {
                Set(que, value);
            }
        }
    }

    private protected void Together(Action writes) => Store.RunTransaction(() =>
    {
        writes();
        return 0;
    });
}
