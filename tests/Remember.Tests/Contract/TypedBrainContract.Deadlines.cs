using Remember.Core.Transfer;

namespace Remember.Tests.Contract;

public abstract partial class TypedBrainContract
{
    private static readonly Lifetime Brief = new(TimeSpan.FromHours(1));

    [Fact]
    public void After_its_deadline_no_reader_sees_a_fact_or_what_is_beneath_it()
    {
        Set("m,stays", 1);
        if (RefusesDeadlines())
        {
            return;
        }

        Store.Remember(Q("m,Goes"), Map(("k", 2)), lifetime: Brief);
        Set("m,after", 3);
        Assert.Equal("2", Get("m,goes,k"));
        LetPass(Brief.Span!.Value);

        Assert.Equal("{stays:1,after:3}", Get("m"));
        Assert.Equal("missing", Get("m,goes,k"));
        Assert.Equal(["stays", "after"], Store.List(Q("m")).Select(child => child.Key));
        Set("m,goes,other", 4);
        Assert.Equal("{stays:1,after:3,goes:{other:4}}", Get("m"));
    }

    [Fact]
    public void Updates_and_appends_keep_a_deadline_and_a_plain_write_clears_it()
    {
        if (RefusesDeadlines())
        {
            return;
        }

        var day = new Lifetime(null, DateTime.UtcNow.Date.AddYears(20));
        Array.ForEach(["m,updated", "m,appended", "m,rewritten"], que => Store.Remember(Q(que), List(1), lifetime: day));
        Store.Update(Q("m,updated"), _ => Map(("k", 2)));
        Store.Append(Q("m,appended"), [F(2)]);
        Set("m,rewritten", 2);
        Store.Update(Q("m"), _ => Map(("updated", Map(("k", 3))), ("appended", List(1, 2, 3)), ("rewritten", 3)));

        Assert.Equal([day.Until, day.Until, Fact.Never], Store.RecallEach(Q("m")).Select(entry => (DateTime?)entry.Deadline));
        Assert.Equal(day.Until, Store.Peek(Q("m,updated,k"))?.Deadline);
    }

    [Fact]
    public void A_deadline_inside_an_element_moves_with_that_element()
    {
        if (RefusesDeadlines())
        {
            return;
        }

        Set("m", List(Map(("n", 0)), Map(("n", 1), ("token", "permanent")), Map(("n", 2))));
        Store.Remember(Q("m,0,token"), F("brief"), lifetime: new Lifetime(TimeSpan.FromDays(1)));
        Store.Remember(Q("m,2,token"), F("brief"), lifetime: new Lifetime(TimeSpan.FromDays(1)));

        Store.Update(Q("m"), old => Expiry.WithoutDeadlines(old!).Without(["0"]));
        Store.Update(Q("m"), old =>
        {
            var changed = Expiry.WithoutDeadlines(old!).Put(Q("1,n"), F(3), caseSensitive: false);
            Expiry.NoteSource(changed.Child("1")!, old!.Child("1")!);
            return changed;
        });

        Assert.Equal(Fact.Never, Store.Peek(Q("m,0,token"))?.Deadline);
        Assert.NotEqual(Fact.Never, Store.Peek(Q("m,1,token"))!.Value.Deadline);
    }

    [Fact]
    public void What_is_merged_into_a_root_that_has_expired_is_kept()
    {
        if (RefusesDeadlines())
        {
            return;
        }

        Store.Remember(Que.Root, Map(("old", 1)), force: true, Brief);
        LetPass(Brief.Span!.Value);
        Store.Merge(Tx, Que.Root, Map(("x", 2), ("y", 3)), force: false);

        Assert.Equal("{x:2,y:3}", Get(""));
    }

    [Fact]
    public void An_element_of_a_list_cannot_have_a_deadline()
    {
        Set("m", List(1, 2));

        var refusal = KeepsDeadlines ? ErrorId.InvalidDeadline : ErrorId.NotSupportedByBrain;
        Fails(refusal, () => Store.Remember(Q("m,0"), F(3), lifetime: Brief));
        Assert.Equal("[1,2]", Get("m"));
    }

    [Fact]
    public void Random_writes_expire_when_they_do_in_plain_dictionaries()
    {
        if (!RefusesDeadlines())
        {
            DeadlineCheck.Run(Store, LetPass, seed: 1);
        }
    }

    /// <summary>The suite says so, not the brain, or one that lost the ability would pass.</summary>
    private protected virtual bool KeepsDeadlines => true;

    /// <summary>For a brain without deadlines, the contract is that it says so.</summary>
    private bool RefusesDeadlines()
    {
        if (!KeepsDeadlines)
        {
            Fails(ErrorId.NotSupportedByBrain, () => Store.Remember(Q("m,x"), F(1), lifetime: Brief));
        }

        return !KeepsDeadlines;
    }
}
