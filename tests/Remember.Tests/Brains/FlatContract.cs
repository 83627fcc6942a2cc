using System.Collections.Specialized;
using CsCheck;
using Remember.Tests.Contract;

namespace Remember.Tests.Brains;

public sealed class FlatContract : BrainContract
{
    private OrderedDictionary _rows = [];

    private string Rows => string.Join(' ', _rows.Keys.Cast<string>().Select(name => $"{name}={_rows[name]}"));

    [Fact]
    public void Every_que_has_a_name_of_its_own() => Gen.String[Gen.Char[".%25eEa"], 0, 6].Array[1, 4].Sample(
        keys => DottedNames.Split(DottedNames.Join(keys)).SequenceEqual(keys), seed: "0000000000001", iter: 2000, threads: 1);

    [Fact]
    public void A_name_with_a_value_and_children_is_a_map_with_the_empty_key()
    {
        Set("other", 2.5);
        _rows.Add("Reports", 1);
        _rows.Add("reports.daily", "2");
        _rows.Add("50%_", "as written");

        Assert.Equal("{other:'2.5',Reports:{:'1',daily:'2'},50%_:'as written'}", Get(""));
        Set("REPORTS,", "3");
        Set("host.example,up", true);
        Store.Forget(Q("reports,daily"));
        Assert.Equal("other=2.5 Reports=3 50%_=as written host%2eexample.up=True", Rows);
    }

    [Fact]
    public void What_text_cannot_hold_is_refused()
    {
        Set("kept", "1");

        Assert.All(
            [Scalar.Null, List(1), Map(), Map(("k", Map())), Map(("k", List())), F(new byte[1])],
            fact => Fails(ErrorId.NotSupportedByBrain, () => Set("kept", fact)));
        Fails(ErrorId.NotSupportedByBrain, () => Store.Append(Q("list"), [F("x")]));
        Fails(ErrorId.NotSupportedByBrain, () => Store.Remember(Q("x"), F("x"), lifetime: new Lifetime(TimeSpan.FromDays(1))));
        Assert.Equal("kept=1", Rows);
    }

    private protected override Brain Create(BrainOptions options)
    {
        options["Dictionary"] = _rows = [];
        return new FlatBrain(new DictionarySource(options), options);
    }
}
