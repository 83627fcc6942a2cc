using Remember.Core.Brains.Sql;
using Remember.Core.Transfer;

namespace Remember.Tests.Trees;

/// <summary>A database keeps a record in one row, and no caller can tell. The contract of each brain has the rest.</summary>
public abstract class RecordContract : IDisposable
{
    private static readonly object?[] Values =
    [
        null, true, false, 0, -7, 5, 5L, long.MinValue, 5.0, 1.10m, 'c', (byte)5, new byte[] { 0, 255 }, DateTime.UnixEpoch,
        -1.5, 0.0001, 1.5e-7, 0.1 + 0.2, 12345678901234.5, double.NaN, "1.5",
        "", "5", "true", "null", "linux", "LINUX", "li\u00adnux", "linux\n", "~", "~26:5", "~11:~", "[1]", "{", "\"", "a\\b",
        "u00", "50%_", "é😀", "\0", "\u0001", "\ud83d", List(), List("linux", List(5)), Map(), Map(("os", "linux")),
    ];

    private static readonly string[] Keys = ["os", "OS", "", "a.b", "$", "a\"b", "a\\b", "[0]", "0", "é", "\u0001", "\ud83d"];

    private readonly List<Store> _opened = [];

    private static FactMap Host => Map(("os", "linux"), ("tags", List("a", Map(("b", 1)))), ("disk", Map(("size", 2L))));

    [Fact]
    public void A_record_stays_one_row_through_every_kind_of_change()
    {
        var store = Open("one");
        store.Remember(Q("web1"), Host);

        store.Remember(Q("web1,OS"), F("bsd"));
        store.Remember(Q("web1,net,ip"), F("::1"));
        store.Append(Q("web1,tags"), [F("c")]);
        store.Pop(Q("web1,tags"), first: true);
        store.Update(Q("web1,tags,0,b"), _ => F(2));
        store.Forget(Q("web1,disk,size"));
        store.Move(Tx, Q("web1,disk"), store, Q("web1,Disks"), force: false);
        store.Merge(Tx, Q("web1"), Map(("up", true)), force: false);

        Assert.Equal("{os:'bsd',tags:[{b:2},'c'],Disks:{},net:{ip:'::1'},up:True}", Show(store.Recall(Q("web1"))));
        Assert.Equal(2, Rows("one"));
    }

    [Fact]
    public void A_record_that_grows_is_split_and_its_maps_are_records_then()
    {
        var store = Open("one");
        store.Remember(Q("web1"), Host);

        store.Remember(Q("web1,log"), F(new string('x', RecordText.UsualLimit)));
        Assert.Equal(8, Rows("one"));

        store.Remember(Q("web1"), Host);
        Assert.Equal(2, Rows("one"));
    }

    [Fact]
    public void A_record_may_expire_but_is_split_for_a_key_that_does()
    {
        var (store, end) = (Open("one"), new DateTime(2999, 1, 1, 0, 0, 0, DateTimeKind.Utc));
        store.Remember(Q("web1"), Host.WithDeadline(end));
        store.Remember(Q("web1,os"), F("bsd"));
        Assert.Equal((2, end), (Rows("one"), store.Peek(Q("web1,disk,size"))?.Deadline));
        Assert.Equal(end, store.List(Q("web1,disk"))[0].Node.Deadline);

        store.Remember(Q("web1,token"), F("t").WithDeadline(end.AddDays(-1)));

        Assert.Equal((8, end.AddDays(-1)), (Rows("one"), store.Peek(Q("web1,token"))?.Deadline));
        Assert.Equal(end, store.Peek(Q("web1"))?.Deadline);
    }

    [Fact]
    public void A_field_is_found_whatever_was_read_before()
    {
        var store = Open("one");
        store.Remember(Que.Root, Map(("n", 1), ("web1", Host)), force: true);
        string[] ques = ["n", "none", "web1", "web1,os", "web1,none", "web1,tags,1,b"];
        string[] expected = ["1", "missing", Show(Host), "'linux'", "missing", "1"];

        Assert.All(ques, before => Assert.Equal(expected, ques.Select(que =>
        {
            store.Recall(Q(before));
            return Show(store.Recall(Q(que)));
        })));
    }

    [Fact]
    public void The_view_and_the_sizes_are_those_of_a_row_for_each_field()
    {
        var (packed, apart) = BothWays(caseSensitive: true, Keys);

        Assert.Equal(View("apart"), View("packed"));
        Assert.True(apart.Recall(Q("all"))!.SameAs(packed.Recall(Q("all"))!));
        Assert.All(["plain", "plain,web1", "plain,web1,tags", "plain,web1,none", "all,0", "all,0,os"], que =>
            Assert.Equal(Size(apart, que), Size(packed, que)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_search_finds_what_it_would_in_a_row_for_each_field(bool caseSensitive)
    {
        var (packed, apart) = BothWays(caseSensitive, caseSensitive ? Keys : Keys[1..]);
        string[]?[] wanted = [null, ["linux"], ["5"], ["true"], ["null", ""], ["~26:5", "~"], ["\"", "a\\b"], ["[1]", "50%_"]];

        foreach (var (key, texts) in Keys.SelectMany(_ => wanted, (key, texts) => (key, texts)))
        {
            // The least that the database must let through: all but plain text of the four types that differs.
            bool Passes(Fact fact) => texts is null
                || fact is not Scalar { Value: (string or bool or int or long) and var value }
                || (ScalarText.Format(value).ToLowerInvariant() is var text
                    && (texts.Contains(text) || text.Any(c => c is < ' ' or > '~')));
            Assert.Equal(Find(apart, "all,*", new(key, Passes, texts)), Find(packed, "all,*", new(key, Passes, texts)));
        }

        Assert.All(["**", "all,*,os", "**,size", "*,web1,tags,1"], pattern =>
            Assert.Equal(Find(apart, pattern, null), Find(packed, pattern, null)));
    }

    [Fact]
    public void A_search_skips_records_in_the_database()
    {
        var store = Open("one");
        Fact Numbered(int n) => n % 2 == 0 ? Host.With("Id", F((long)n)) : Host.With("id", F($"corp\\{n}"));
        store.Remember(Q("host"), new FactList([.. Enumerable.Range(0, 300).Select(Numbered), Host]));
        int tested = 0;

        var found = Find(store, "host,*", new("ID", _ => ++tested > 0, ["42", "corp\\43"]));

        Assert.Equal((2, 2), (found.Count, tested));
    }

    [Theory]
    [InlineData("{\"os\":")]
    [InlineData("[1]")]
    [InlineData("{\"os\":3000000000}")]
    [InlineData("{\"os\":\"~99:x\"}")]
    [InlineData("{\"os\":\"\\ud83d\"}")]
    public void A_damaged_record_is_reported_and_can_be_removed(string damage)
    {
        var store = Open("one");
        store.Remember(Q("web1"), Host);
        Execute("one", $"UPDATE fact SET value = '{damage}' WHERE key = 'web1'");

        Fails(ErrorId.StoreCorrupt, () => store.Recall(Q("web1")));
        Fails(ErrorId.StoreCorrupt, () => store.Contains(Q("web1,os")));
        Fails(ErrorId.StoreCorrupt, () => store.Remember(Q("web1,os"), F(1)));
        store.Forget(Q("web1"));
        Assert.Equal("{}", Show(store.Recall(Que.Root)));
    }

    public virtual void Dispose()
    {
        _opened.ForEach(store => store.Close());
        GC.SuppressFinalize(this);
    }

    /// <summary>The brain of the store with this name.</summary>
    private protected abstract Brain Create(string name, BrainOptions options, int recordLimit);

    private protected abstract object? Execute(string name, string sql);

    /// <summary>The lines of the view <c>memory</c>, sorted.</summary>
    private protected abstract string View(string name);

    private protected Store Open(string name, int recordLimit = RecordText.UsualLimit, bool caseSensitive = false)
    {
        _opened.Add(new Store(Create(name, Options(null, (BrainOptions.CaseSensitive, caseSensitive)), recordLimit)));
        return _opened[^1];
    }

    private static TreeSize? Size(Store store, string que)
    {
        using var session = ((LeafBrain)store.Brain).BeginRead(Tx.Caller);
        return session.Measure(Q(que));
    }

    private static List<string> Find(Store store, string pattern, ChildTest? test)
    {
        var keys = Q(pattern).Select(key => key switch
        {
            "**" => KeyTest.AnyLevels,
            "*" => new KeyTest(_ => true, key),
            _ => new KeyTest(key.Equals, key, Only: key),
        });
        return [.. store.Find(Tx, new Search(keys, test is null ? [] : [test])).Select(at => $"{at.Que} {Show(at.Fact)}")];
    }

    private long Rows(string name) => (long)Execute(name, "SELECT count(*) FROM fact")!;

    /// <summary>Two stores in which each of the keys has each of the values: one with records, and one without.</summary>
    private (Store Packed, Store Apart) BothWays(bool caseSensitive, string[] keys)
    {
        FactMap Record(int n) => new(
            [.. keys.Select((key, place) => new Pair(key, F(Values[(n + place) % Values.Length])))],
            caseSensitive,
            typeName: n % 3 == 0 ? null : n % 3 == 1 ? "" : "My.Type\nBase");
        var all = new FactList([.. Enumerable.Range(1, Values.Length).Select(Record).Prepend(Host)]);
        var (packed, apart) = (Open("packed", caseSensitive: caseSensitive), Open("apart", recordLimit: 0, caseSensitive));
        foreach (var store in (Store[])[packed, apart])
        {
            store.Remember(Q("all"), all);
            store.Remember(Q("plain,web1"), Host);
        }

        Assert.Equal(all.Count + 4, Rows("packed"));
        return (packed, apart);
    }
}
