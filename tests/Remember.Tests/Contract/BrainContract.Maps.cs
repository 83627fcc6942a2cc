namespace Remember.Tests.Contract;

public abstract partial class BrainContract
{
    public static TheoryData<string> AwkwardKeys => new(
        "", " ", "a.b", "a/b", @"C:\logs\a[1].txt", "..", "50%_", "it's", "\"; DROP TABLE node; --",
        "<<", "~", "007", "a\nb", "a\0b", "é日本😀");

    [Fact]
    public void An_empty_store_is_an_empty_map_and_reading_it_creates_no_file()
    {
        Store.Brain.Verify(Tx.Caller);
        string[] before = Scratch.Names();

        Assert.Equal("{}", Get(""));
        Assert.Equal("missing", Get("a,b"));
        Assert.False(Store.Contains(Q("a")));
        Assert.Empty(Store.List(Que.Root));
        Store.Forget(Q("a"));

        Assert.Equal(before, Scratch.Names());
    }

    [Fact]
    public void A_write_makes_missing_parents_and_replaces_all_at_its_que()
    {
        Set("job,42", Map(("source", "a"), ("options", Map(("wibble", "yes")))));
        Assert.Equal("'yes'", Get("job,42,options,wibble"));

        Set("job,42", Map(("dest", "b")));
        Assert.Equal("{job:{42:{dest:'b'}}}", Get(""));
    }

    [Fact]
    public void Keys_ignore_case_and_keep_their_order_and_first_spelling()
    {
        Set("m,Zed", "1");
        Set("m,alpha", "2");
        Set("M,ZED", "3");

        Assert.Equal("{m:{Zed:'3',alpha:'2'}}", Get(""));
        Assert.Equal(["Zed", "alpha"], Store.List(Q("M")).Select(child => child.Key));
    }

    [Fact]
    public void A_large_map_keeps_its_order_through_changes()
    {
        string[] keys = [.. Enumerable.Range(0, 40).Select(i => $"k{i * 7 % 40}")];
        Set("m", Map([.. keys.Select(key => (key, (object?)"x"))]));
        Set("m,K7", "y");
        Store.Forget(Q("m,k0"));
        Set("m,k0", "z");

        Assert.Equal([.. keys[1..], "k0"], Store.Recall(Q("m"))!.Children.Select(pair => pair.Key));
        Assert.Equal("'y'", Get("m,k7"));
    }

    [Fact]
    public void The_option_CaseSensitive_tells_keys_apart()
    {
        var store = Open((BrainOptions.CaseSensitive, true));
        store.Remember(Q("m"), Map(("a", "1")));
        store.Remember(Q("m,A"), F("2"));

        Assert.Equal("{a:'1',A:'2'}", Show(store.Recall(Q("m"))));
        Assert.False(store.Contains(Q("M")));
    }

    [Fact]
    public void Keys_that_differ_only_in_case_are_refused_by_default()
    {
        var both = new FactMap([new("a", F("1")), new("A", F("2"))], caseSensitive: true);

        Fails(ErrorId.DuplicateKey, () => Set("m", both));
        Assert.Equal("missing", Get("m"));
    }

    [Theory]
    [MemberData(nameof(AwkwardKeys))]
    public void Any_text_is_one_key(string key)
    {
        Store.Remember(new Que("m", key), F("value"));
        Store.Remember(new Que("m", key + "2"), F("neighbour"));

        Assert.Equal([key, key + "2"], Store.List(Q("m")).Select(child => child.Key));
        Store.Forget(new Que("m", key));
        Assert.Equal($"{{{key}2:'neighbour'}}", Get("m"));
    }

    [Fact]
    public void Long_keys_that_share_a_long_start_stay_apart()
    {
        string start = string.Concat(Enumerable.Range(0, 1000).Select(i => $"{(uint)(i * 2654435761):x32}"));
        Store.Remember(new Que(start + "a"), F("1"));
        Store.Remember(new Que(start + "b"), F("2"));

        Assert.Equal("'1'", Show(Store.Recall(new Que(start.ToUpperInvariant() + "A"))));
        Assert.Equal([start + "a", start + "b"], Store.List(Que.Root).Select(child => child.Key));
    }

    [Fact]
    public void A_scalar_parent_is_in_the_way_unless_forced()
    {
        Set("a,b", "text");

        Assert.Contains("a,b is a scalar", Fails(ErrorId.NotAMap, () => Set("a,b,c,d", "1")).Message, StringComparison.Ordinal);
        Assert.Equal("{b:'text'}", Get("a"));

        Set("a,b,c,d", "1", force: true);
        Assert.Equal("{b:{c:{d:'1'}}}", Get("a"));
    }

    [Fact]
    public void The_root_is_protected()
    {
        Set("a", "1");

        Fails(ErrorId.RootProtected, () => Store.Forget(Que.Root));
        Fails(ErrorId.RootProtected, () => Set("", Map()));
        Set("", Map(("b", "2")), force: true);
        Assert.Equal("{b:'2'}", Get(""));
        Store.Forget(Que.Root, force: true);
        Assert.Equal("{}", Get(""));
    }

    [Fact]
    public void A_condition_removes_pairs_or_a_lone_scalar()
    {
        Set("m", Map(("a", "keep"), ("b", "drop"), ("c", "drop")));

        Store.ForgetWhen(Q("m"), (key, fact) => Show(fact) == "'drop'" && key is not "c");
        Assert.Equal("{a:'keep',c:'drop'}", Get("m"));
        Store.ForgetWhen(Q("m,a"), (key, _) => key is null);
        Assert.Equal("{c:'drop'}", Get("m"));
    }

    [Fact]
    public void Entries_have_the_keys_of_the_start_and_the_values_of_the_moment()
    {
        Set("m", Map(("a", "1"), ("b", "2"), ("c", "3")));
        var seen = new List<string>();

        foreach (var entry in Store.RecallEach(Q("m")))
        {
            seen.Add($"{entry.Key}={Show(entry.Fact)}");
            Set("m,b", "changed");
            Set("m,d", "added");
            Store.Forget(Q("m,c"));
        }

        Assert.Equal(["a='1'", "b='changed'", "c='3'"], seen);
    }

    [Fact]
    public void Entries_at_any_depth_have_the_values_of_the_moment()
    {
        Set("m", Map(("a", Map(("x", "1"), ("y", "2"))), ("b", Map(("x", "3"), ("y", "4"), ("z", "5")))));
        var seen = new List<string>();

        foreach (var entry in Store.RecallEach(Q("m"), recurse: true).Where(entry => entry.Fact is Scalar))
        {
            seen.Add(Show(entry.Fact));
            if (seen.Count is 1 or 4)
            {
                Set(seen.Count == 1 ? "m,a,y" : "m,b,z", "soon");
                Set("m,b,y", "later");
            }
        }

        Assert.Equal(["'1'", "'soon'", "'3'", "'later'", "'soon'"], seen);
    }

    [Fact]
    public void Depth_is_limited_and_the_limit_can_be_reached()
    {
        static Que Deep(int depth) => new([.. Enumerable.Repeat("k", depth)]);

        Store.Remember(Deep(256), Fact.Nest(Deep(Limits.Depth - 256), F("x"), caseSensitive: false));
        Fails(ErrorId.LimitExceeded, () => Store.Remember(Deep(Limits.Depth), Map(("k", "y"))));

        Assert.Equal("'x'", Show(Store.Recall(Q("k"))!.At(Deep(Limits.Depth - 1))));
    }

    [Fact]
    public void A_read_only_brain_refuses_every_change()
    {
        var store = Open((BrainOptions.ReadOnly, true));

        Fails(ErrorId.ReadOnlyBrain, () => store.Remember(Q("x"), F("1")));
        Fails(ErrorId.ReadOnlyBrain, () => store.Append(Q("x"), [F("1")]));
        Fails(ErrorId.ReadOnlyBrain, () => store.Update(Q("x"), _ => F("1")));
        Fails(ErrorId.ReadOnlyBrain, () => store.Forget(Q("x")));
    }

    [Fact]
    public void A_closed_store_says_so()
    {
        Store.Close();

        Fails(ErrorId.StoreClosed, () => Get("a"));
    }
}
