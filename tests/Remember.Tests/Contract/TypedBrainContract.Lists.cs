namespace Remember.Tests.Contract;

public abstract partial class TypedBrainContract
{
    [Fact]
    public void Appending_makes_the_list_and_adds_whole_elements()
    {
        Store.Append(Q("x,list"), [F(1)]);
        Store.Append(Q("x,list"), [List(2, 3), Map(("k", 4))]);

        Assert.Equal("[1,[2,3],{k:4}]", Get("x,list"));
    }

    [Fact]
    public void Appending_to_another_fact_needs_force()
    {
        Set("x", Map(("k", 1)));

        Fails(ErrorId.NotAList, () => Store.Append(Q("x"), [F(2)]));
        Assert.Equal("{k:1}", Get("x"));
        Store.Append(Q("x"), [F(2)], force: true);
        Assert.Equal("[2]", Get("x"));
    }

    [Fact]
    public void An_index_in_range_addresses_an_element()
    {
        Set("x", List("a", Map(("k", 1)), "c"));
        Set("x,1,k", 2);
        Set("x,2", List());
        Store.Forget(Q("x,0"));

        Assert.Equal("[{k:2},[]]", Get("x"));
        Assert.Equal("2", Get("x,0,k"));
        Assert.Equal([0, 1], Store.RecallEach(Q("x")).Select(entry => entry.Key));
    }

    [Theory]
    [InlineData("2")]
    [InlineData("-1")]
    [InlineData("01")]
    [InlineData("+1")]
    [InlineData("1\0")]
    [InlineData("99999999999999999999")]
    [InlineData("name")]
    public void Any_other_key_beneath_a_list_is_missing_and_cannot_be_written(string key)
    {
        Set("x", List("a", "b"));

        Assert.Equal("missing", Get($"x,{key}"));
        Fails(ErrorId.NotAMap, () => Set($"x,{key}", 1));
        Store.Forget(Q($"x,{key}"));
        Assert.Equal("['a','b']", Get("x"));
    }

    [Theory]
    [InlineData("0", "[1,2,3,4,5,6]")]
    [InlineData("1,2", "[0,3,4,5,6]")]
    [InlineData("4,5", "[0,1,2,3,6]")]
    [InlineData("6,0,3,3", "[1,2,4,5]")]
    [InlineData("0,1,2,3,4,5,6,7", "[]")]
    public void Elements_are_removed_together_and_the_rest_close_up(string keys, string expected)
    {
        Set("x", List(0, 1, 2, 3, 4, 5, 6));
        Store.ForgetChildren(Q("x"), keys.Split(','));

        Assert.Equal(expected, Get("x"));
        Store.Append(Q("x"), [F(7)]);
        Assert.Equal(Get("x"), Show(new FactList([.. Store.List(Q("x")).Select(child => Store.Recall(Q($"x,{child.Key}"))!)])));
    }

    [Fact]
    public void Pop_takes_from_either_end()
    {
        Set("x", List(1, Map(("k", 2)), 3));

        Assert.Equal("3", Show(Store.Pop(Q("x"), first: false)));
        Assert.Equal("1", Show(Store.Pop(Q("x"), first: true)));
        Assert.Equal("{k:2}", Show(Store.Pop(Q("x"), first: true)));
        Assert.Null(Store.Pop(Q("x"), first: true));
        Assert.Equal("[]", Get("x"));
        Fails(ErrorId.NotAList, () => Store.Pop(Que.Root, first: true));
    }

    [Fact]
    public async Task Each_element_goes_to_exactly_one_of_several_callers()
    {
        var store = Store;
        Set("x", List([.. Enumerable.Range(0, 40).Cast<object>()]));

        Fact?[] PopMany() => [.. Enumerable.Range(0, 41).Select(_ => store.Pop(Q("x"), first: true))];
        var popped = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Elsewhere(PopMany)));

        var taken = popped.SelectMany(some => some).OfType<Scalar>().Select(scalar => (int)scalar.Value!);
        Assert.Equal(Enumerable.Range(0, 40), taken.Order());
    }
}
