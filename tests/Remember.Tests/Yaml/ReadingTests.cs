using System.Numerics;

namespace Remember.Tests.Yaml;

public sealed class ReadingTests : YamlTest
{
    [Theory]
    [InlineData("[no, on, 2024-01-02, 1:30, 1_000, 12e4567, NaN, Infinity]",
        "['no','on','2024-01-02','1:30','1_000','12e4567','NaN','Infinity']")]
    [InlineData("[0644, 01234, -007, 0, 0x1F, 0o17, +5]", "['0644','01234','-007',0,31,15,5]")]
    [InlineData("[1.10, 1.1, 1e3, .5, -.inf, ~, Null, TRUE]", "[1.10,1.1,1000,0.5,-Infinity,null,null,True]")]
    [InlineData("[!!str 1, !!int '0644', !!float 2, ! 3, !mine 4, !!null '']", "['1',644,2,'3',4,null]")]
    [InlineData("{1.10: a, null: b, '<<': c}", "{1.10:'a',null:'b',<<:'c'}")]
    [InlineData("- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {<<: [*a, *b], x: 3}", "[{x:1,y:1},{y:2,z:2},{x:3,y:1,z:2}]")]
    [InlineData("- &a {x: 1, y: 1}\n- &b {y: 2}\n- {<<: *a, <<: *b}", "[{x:1,y:1},{y:2},{x:1,y:2}]")]
    [InlineData("<<: !include base.yaml", "{<<:'base.yaml'}")]
    [InlineData("a: 1\n---", "{a:1}")]
    [InlineData("---\n# none\n---\na: 1\n...\n---\n", "{a:1}")]
    [InlineData("{a: &x 1, b: *x}", "{a:1,b:1}")]
    [InlineData("hosts: [\"a\", ::1]\nnext: ['b']\nmore:\n- ::2", "{hosts:['a','::1'],next:['b'],more:['::2']}")]
    [InlineData("a:\n  b: 1\n\t\n\t# note\n  c: 2", "{a:{b:1,c:2}}")]
    [InlineData("{\"a\": \"x \u2028 y\"} # \u0085b: 1", "{a:'x \u2028 y'}")]
    [InlineData(":list: [a]\n:next: b :c", "{:list:['a'],:next:'b :c'}")]
    [InlineData("a: |\n  \n  text\nb: >\n  \nc: 1", "{a:'\ntext\n',b:'',c:1}")]
    [InlineData("", "{}")]
    [InlineData("# nothing yet\n---\n", "{}")]
    [InlineData("text", "'text'")]
    public void Text_means_what_the_core_schema_says(string yaml, string facts)
    {
        Text = yaml;

        Assert.Equal(facts, Get());
    }

    [Fact]
    public void A_number_gets_the_narrowest_type_that_keeps_it()
    {
        Text = "[-2147483648, 2147483648, 9223372036854775808, 1.1, 1.10, 0.12345678901234567890]";

        Assert.Equal(
            [int.MinValue, 2147483648L, BigInteger.Pow(2, 63), 1.1, 1.10m, 0.12345678901234567890m],
            ((FactList)Store.Recall(Que.Root)!).Elements.Select(element => ((Scalar)element).Value));
    }

    [Theory]
    [InlineData("a:\n\tb: 1\n", 2, 1, "tab")]
    [InlineData("a:\n  b: 1\n\tc: 2\n", 3, 1, "tab")]
    [InlineData("a: 1\nb: [1, 2\nc: 3\n", 3, 1, "bracket on line 2")]
    [InlineData("a: 1\nb: {x: 1\n", 2, 9, "bracket on line 2")]
    [InlineData("a: 1\nb: 'open\nc: 3\n", 2, 4, "quoted scalar")]
    [InlineData("a: \"C:\\logs\"\n", 1, 4, "backslash")]
    [InlineData("a:\n    b: 1\n  c: 2\n", 3, 3, "indentation")]
    [InlineData("a: note: this\n", 1, 8, "the quotes")]
    [InlineData("a: 1\nb:2\nc: 3\n", 2, 1, "a space follows each key's colon")]
    [InlineData("a: {b:2}\n", 1, 5, "a colon and then a space")]
    [InlineData("a: @home\n", 1, 4, "the quotes")]
    [InlineData("a: *.log\n", 1, 4, "no anchor")]
    [InlineData("a: {{ name }}\n", 1, 5, "quotes")]
    [InlineData("a:\n\u00a0\u00a0b: 1\n", 2, 1, "U+00A0")]
    [InlineData("a:\u00a01\nb: 2\n", 1, 3, "U+00A0")]
    [InlineData("a: 1\r\nb: 2\r\na: 3\r\n", 3, 1, "already on line 1")]
    [InlineData("Port: 1\nport: 2\n", 2, 1, "CaseSensitive")]
    [InlineData("a: 1\n---\nb: 2\n", 2, 1, "second document")]
    [InlineData("a: 1\n---\n--- ~\n", 3, 1, "second document")]
    [InlineData("--- |\na\n---\nb\n", 3, 1, "second document")]
    [InlineData("-\ta: 1\n", 1, 2, "tab")]
    [InlineData("{a: [1]\n b: 2}\n", 2, 2, "comma")]
    [InlineData("a: &a [*a]\n", 1, 8, "contain itself")]
    [InlineData("<<: text\n", 1, 1, "a map or a list of maps")]
    [InlineData("a: !!int many\n", 1, 10, "!!int")]
    [InlineData("{\"a\" \"b\"}\n", 1, 6, "missing")]
    [InlineData("- a *b: c\n", 1, 3, "ambiguous")]
    [InlineData("a: 1\n\0\0\0\0", 2, 1, "U+0000")]
    public void A_slip_is_refused_with_its_place_and_cause_and_the_file_is_left_alone(
        string yaml, int line, int column, string cause)
    {
        Text = yaml;

        string message = Fails(ErrorId.YamlInvalid, () => Get()).Message;
        Fails(ErrorId.YamlInvalid, () => Set("", Map(("new", 1))));

        Assert.Contains($"{FilePath}, line {line}, column {column}:", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.Equal(yaml, Text);
        Assert.Equal(["config.yaml"], Scratch.Names());
    }

    [Fact]
    public void Aliases_that_multiply_are_refused()
    {
        Text = "l0: &l0 [x, x]\n" + string.Concat(Enumerable.Range(1, 60).Select(i => $"l{i}: &l{i} [*l{i - 1}, *l{i - 1}]\n"));

        Assert.Contains("aliases", Fails(ErrorId.LimitExceeded, () => Get()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[")]
    [InlineData("- ")]
    [InlineData("{a: ")]
    public void Nesting_without_end_is_refused(string level)
    {
        Text = string.Concat(Enumerable.Repeat(level, 100_000));

        Assert.Contains("levels deep", Fails(ErrorId.LimitExceeded, () => Get()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused_unread()
    {
        using (var sparse = File.Create(FilePath))
        {
            sparse.SetLength(Remember.Yaml.YamlLimits.Bytes + 1L);
        }

        Assert.Contains("bytes", Fails(ErrorId.LimitExceeded, () => Get()).Message, StringComparison.Ordinal);
    }
}
