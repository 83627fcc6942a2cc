using System.Numerics;
using System.Text.Json;

namespace Remember.Tests.Yaml;

public sealed class SpellingTests : YamlTest
{
    private static readonly DateTime Noon = new(2031, 4, 5, 12, 0, 0, 500);

    [Theory]
    [InlineData("no")]
    [InlineData("ON")]
    [InlineData("y")]
    [InlineData("~")]
    [InlineData("=")]
    [InlineData("<<")]
    [InlineData("10.100")]
    [InlineData("1:30")]
    [InlineData("1_000")]
    [InlineData("0b11")]
    [InlineData("0644")]
    [InlineData("1e3")]
    [InlineData("-.INF")]
    [InlineData("2024-01-02")]
    [InlineData("2001-12-14 21:59:43.10 -5")]
    public void Text_that_a_reader_of_either_version_would_retype_is_quoted(string text)
    {
        Store.Remember(new Que(text), F(text));

        Assert.Equal($"'{text}': '{text}'\n", Text);
    }

    [Fact]
    public void Other_text_is_left_bare()
    {
        Set("", List("30s", @"C:\logs", "https://example.test/a#b", "--force", "it's", "é😀"));

        Assert.Equal("- 30s\n- C:\\logs\n- https://example.test/a#b\n- --force\n- it's\n- é😀\n", Text);
    }

    [Fact]
    public void Any_short_text_comes_back_as_key_and_value_in_each_style()
    {
        string[] parts = ["", .. "a1 \n\r\t:#-?*,]'\"\\|\0\u0085\u00a0\u2028\ufeff".Select(char.ToString)];
        var texts = parts.SelectMany(a => parts.SelectMany(b => parts.Select(c => a + b + c))).Distinct();
        var map = Map([.. texts.Select(text => (text, (object?)text))]);
        foreach (string start in new[] { "m: 1", "{m: 1}", "{\"m\": 1}" })
        {
            Text = start;
            Set("m", map);

            Assert.True(map.SameAs(Open().Recall(Q("m"))!));
        }
    }

    [Fact]
    public void Numbers_keep_their_exact_value()
    {
        Set("", List(
            3.0, 1e21, 1e-7, 0.1f, -0.0, double.NaN, 1.10m, 0.1234567890123456m,
            ulong.MaxValue, BigInteger.Pow(10, 30), (byte)7));

        Assert.Equal(
            "3.0 1.0e+21 1.0e-07 0.10000000149011612 -0.0 .nan 1.10 0.12345678901234560 "
            + "18446744073709551615 1000000000000000000000000000000 7",
            Text[2..^1].Replace("\n- ", " ", StringComparison.Ordinal));
    }

    [Fact]
    public void Times_come_back_as_the_kind_they_were()
    {
        var times = List(
            Noon, DateTime.SpecifyKind(Noon, DateTimeKind.Utc), DateTime.SpecifyKind(Noon, DateTimeKind.Local), DateTime.MaxValue,
            DateTime.MinValue, new DateTimeOffset(Noon, TimeSpan.Zero), new DateTimeOffset(Noon, TimeSpan.FromMinutes(-210)));
        Set("", times);

        Assert.True(times.SameAs(Open().Recall(Que.Root)!));
        Assert.StartsWith(
            "- !!timestamp 2031-04-05T12:00:00.5\n- !!timestamp 2031-04-05T12:00:00.5Z\n", Text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_timestamp_is_read_in_each_form_that_yaml_allows()
    {
        Text = "[!!timestamp 2031-04-05, !!timestamp '2031-4-5t2:00:00.123456789-5', !!timestamp '2031-04-05 12:00:00 Z']";

        Assert.Equal(
            ["2031-04-05T00:00:00.0000000", "2031-04-05T02:00:00.1234568-05:00", "2031-04-05T12:00:00.0000000Z"],
            ((FactList)Store.Recall(Que.Root)!).Elements.Select(element => ScalarText.Format(((Scalar)element).Value!)));
    }

    [Fact]
    public void Types_that_yaml_lacks_become_text_already_inside_a_transaction()
    {
        var values = List(
            TimeSpan.FromMinutes(90), new Version(1, 10), 'c', new DateOnly(2031, 4, 5), new Uri("../up", UriKind.Relative));

        string inside = Store.RunTransaction(() =>
        {
            Set("v", values);
            return Get("v");
        });

        Assert.Equal("['01:30:00','1.10','c','2031-04-05','../up']", inside);
        Assert.Equal(inside, Get("v"));
    }

    [Fact]
    public void A_json_file_stays_json_whatever_is_written()
    {
        Text = "{\n  \"a\": [1]\n}";
        Store.Append(
            Q("a"), [F("x"), F(Noon), F(new byte[] { 1 }), F(double.NaN), F("two\nlines\0"), Map((new string('k', 2000), 1e-7))]);

        using var json = JsonDocument.Parse(Text);
        Assert.Equal(
            ["1", "x", "2031-04-05T12:00:00.5000000", "AQ==", "NaN", "two\nlines\0"],
            json.RootElement.GetProperty("a").EnumerateArray().Take(6).Select(element => element.ToString()));
    }
}
