using System.Numerics;

namespace Remember.Tests.Contract;

/// <summary>The whole contract: what is left once text and maps are covered.</summary>
public abstract partial class TypedBrainContract : BrainContract
{
    internal static readonly object[] EveryType =
    [
        sbyte.MinValue, byte.MaxValue, short.MinValue, ushort.MaxValue, int.MinValue, uint.MaxValue,
        long.MinValue, ulong.MaxValue, Int128.MinValue, UInt128.MaxValue, (nint)(-7), (nuint)7, BigInteger.Pow(-7, 91),
        (Half)0.1, 0.1f, float.NaN, 0.1 + 0.2, -0.0, double.NaN, double.NegativeInfinity, double.Epsilon, 1.10m, decimal.MinValue,
        'x', '\ud800', new byte[] { 0, 255 }, Array.Empty<byte>(),
        new DateTime(638_000_000_000_000_001, DateTimeKind.Utc), new DateTime(638_000_000_000_000_001, DateTimeKind.Local),
        DateTime.MaxValue, new DateTimeOffset(638_000_000_000_000_001, TimeSpan.FromMinutes(-210)),
        TimeSpan.MinValue, DateOnly.MaxValue, TimeOnly.MaxValue,
        new Guid("0f8fad5b-d9cb-469f-a165-70867728950e"), new Version(1, 10),
        new Uri("https://example.test/a%20b#c"), new Uri("../up", UriKind.Relative),
    ];

    public static TheoryData<int> AwkwardTexts => new(Enumerable.Range(0, Texts.Length));

    internal static string[] Texts =>
        ["", " ", "null", "no", "1.10", "2031-04-05T06:07:08Z", "a\r\n", "a\0b", "\ufeffé😀", "half \ud83d", "# x: [y"];

    /// <summary>Whether scalars keep their .NET type, and objects their type name.</summary>
    private protected virtual bool KeepsTypes => true;

    [Theory]
    [MemberData(nameof(AwkwardTexts))]
    public void Text_comes_back_as_it_went_in(int sample)
    {
        if (!CanHold(Texts[sample]))
        {
            Fails(ErrorId.NotSupportedByBrain, () => Set("text", Texts[sample]));
            return;
        }

        Set("text", Texts[sample]);

        Assert.Equal(Texts[sample], Assert.IsAssignableFrom<Scalar>(Store.Recall(Q("text"))).Value);
    }

    [Fact]
    public void Every_type_comes_back_exactly_or_as_its_nearest_plain_form()
    {
        var values = KeepsTypes ? List(EveryType) : List(true, 7, long.MinValue, 0.1 + 0.2, new byte[] { 0, 255 });
        Set("all", values);

        var recalled = (FactList)Store.Recall(Q("all"))!;
        Assert.Equal(values.Count, recalled.Count);
        Assert.All(values.Elements.Zip(recalled.Elements), both =>
            Assert.True(both.First.SameAs(both.Second), $"{Show(both.First)} came back as {Show(both.Second)}"));
    }

    [Fact]
    public void An_object_keeps_its_type_name_when_a_que_reaches_into_it()
    {
        Set("o", new FactMap([new("Name", F("a"))], caseSensitive: false, typeName: "My.Job"));
        Set("o,Size", 2);

        Assert.Equal("{Name:'a',Size:2}", Get("o"));
        Assert.Equal(KeepsTypes ? "My.Job" : null, ((FactMap)Store.Recall(Q("o"))!).TypeName);
    }

    [Fact]
    public void Null_and_empty_containers_exist()
    {
        Set("m", Map(("nothing", null), ("map", Map()), ("list", List()), ("one", List(List(1)))));

        Assert.Equal("{nothing:null,map:{},list:[],one:[[1]]}", Get("m"));
        Assert.True(Store.Contains(Q("m,nothing")));
        Assert.Equal(
            [FactKind.Scalar, FactKind.Map, FactKind.List, FactKind.List], Store.List(Q("m")).Select(child => child.Node.Kind));
    }

    [Fact]
    public void A_null_gives_way_to_a_map_or_a_list()
    {
        Set("m", Map(("host", null), ("packages", null), ("kept", null)));
        Set("m,host,port", 22);
        Store.Append(Q("m,packages"), [F("git")]);
        Store.Update(Q("m,kept,nothing"), _ => null);

        Assert.Null(Store.Pop(Q("m,kept"), first: true));
        Assert.Equal("{host:{port:22},packages:['git'],kept:null}", Get("m"));
    }

    [Fact]
    public void Parents_stay_when_their_last_child_goes()
    {
        Set("x,y,z", 1);
        Store.Forget(Q("x,y,z"));

        Assert.Equal("{y:{}}", Get("x"));
    }

    [Fact]
    public void A_live_object_is_kept_or_made_portable()
    {
        object live = new();
        Set("m", Map(("o", new LiveObject(live, que => F($"portable {que}")))));

        object expected = Store.Mounts.Serving(Q("m")).Brain.Abilities.HasFlag(Abilities.LiveObjects) ? live : "portable m,o";
        Assert.Equal(expected, ((Scalar)Store.Recall(Q("m,o"))!).Value);
    }

    [Fact]
    public void Random_calls_give_what_plain_dictionaries_give() => ModelCheck.Run(() => Open(), runs: 12);
}
