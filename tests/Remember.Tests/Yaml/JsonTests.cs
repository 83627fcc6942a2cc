using Remember.Yaml;

namespace Remember.Tests.Yaml;

/// <summary>JSON, with comments and without, as a file of the Yaml brain.</summary>
public sealed class JsonTests : YamlTest
{
    [Theory]
    [InlineData("a.json", "{\n  // the port\n  \"port\": 80,\n}", "{port:80}")]
    [InlineData("a.JSONC", "/* a\n * b */ [1, /* , */ 2.5, \"// no\", ] // end", "[1,2.5,'// no']")]
    [InlineData("a.json", "{\r// é\r\"é\": \"😀\\ud83d\\ude00\\/\", \"n\": /**/ null\r}", "{é:'😀😀/',n:null}")]
    [InlineData("a.json", "{\"<<\": {\"a\": 1}, \"e\": 1E400, \"v\": 1.10}", "{<<:{a:1},e:'1E400',v:1.10}")]
    [InlineData("a.json", "// nothing yet\n/* at all */", "{}")]
    [InlineData("a.json", "7", "7")]
    [InlineData(".babelrc", "// top\n{\"a\": 1}", "{a:1}")]
    [InlineData("a.yaml", "{\n  // the port\n  \"port\": 80,\n}", "{port:80}")]
    [InlineData("a.yaml", "[\"a\", //server/share, src/*]", "['a','//server/share','src/*']")]
    [InlineData("a.yaml", "//server/share: 1", "{//server/share:1}")]
    public void It_is_read_without_a_warning(string name, string text, string facts)
    {
        var store = Holding(name, text);
        As(this, () => Assert.Equal(facts, Show(store.Recall(Que.Root))));
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_comment_is_not_taken_for_text_when_json_of_another_name_has_a_slip() =>
        Fails(ErrorId.YamlInvalid, () => Holding(".babelrc", "{\"a\": 80 // c\n, b: 1}").Recall(Que.Root));

    [Theory]
    [InlineData("a: 1\n", "line 1, column 1: this is not JSON")]
    [InlineData("{ \"purge\": fasle, \"pw\": \"x\" }", "this is not JSON. Expected the literal 'false'")]
    [InlineData("{\n  # note\n  \"a\": 1\n}", "line 2, column 3: this is not JSON")]
    [InlineData("{\n  // c\n  \"a\": 1\n  \"b\": 2\n}", "line 4, column 3: this is not JSON")]
    [InlineData("{\r\n  // é\r\n  \"é\": 1, a: 1\r\n}", "line 3, column 11: this is not JSON")]
    [InlineData("// c\n{\"a\": \"C:\\logs\"}", "line 2, column 11: this is not JSON. Double each backslash")]
    [InlineData("{\"a\": [1,\n", "line 1, column 7: the bracket that opens here")]
    [InlineData("{\"a\": 1 /* c\n}", "comment in it, is not closed")]
    [InlineData("{}\n/* c", "does not end")]
    [InlineData("{\"a\" /* c */: 1}", "Expected a ':'")]
    [InlineData("{ // c\n\"a\": \"x\n}", "line 2, column 8")]
    [InlineData("{\"a\": \"\\ud800\"}", "surrogate")]
    [InlineData("{\"a\": 1,\n\"a\": 2}", "already on line 1")]
    public void A_slip_is_named_and_the_file_left_alone(string text, string message)
    {
        var store = Holding("a.json", text);

        var error = Fails(ErrorId.YamlInvalid, () => store.Remember(Q("x"), F(1)));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(text, File.ReadAllText(store.Brain.Location!));
    }

    [Fact]
    public void Depth_is_limited_as_in_yaml()
    {
        static string Nested(int depth) => $"{new string('[', depth)}1{new string(']', depth)}";

        Assert.NotNull(Holding("a.json", Nested(Limits.Depth)).Recall(Que.Root));
        Fails(ErrorId.LimitExceeded, () => Holding("b.json", Nested(Limits.Depth + 1)).Recall(Que.Root));
    }

    // To keep the rows short, a single quote stands for a double one.
    [Theory]
    [InlineData("{\n  // c\n  'a': 1, // d\n}", "a", "2", "{\n  // c\n  'a': 2, // d\n}")]
    [InlineData("{\n  'a': 1 // c\n}", "b", "x", "{\n  'a': 1, // c\n  'b': 'x'\n}")]
    [InlineData("{\n  'a': 1, /* c\n  , d */\n  // e\n}", "b", "2", "{\n  'a': 1, /* c\n  , d */\n  'b': 2,\n  // e\n}")]
    [InlineData("{\n  /* c */ 'a': 1\n}", "b", "2", "{\n  /* c */ 'a': 1,\n  'b': 2\n}")]
    [InlineData("{ 'a': 1 /* c */ }", "b", "2", "{ 'a': 1 /* c */, 'b': 2 }")]
    [InlineData("{'a': /* c */ 1}", "a", "[2]", "{'a': /* c */ [2]}")]
    [InlineData("{\n\t'a': {\n\t\t// c\n\t}\n}", "a,b", "2", "{\n\t'a': {\n\t\t// c\n\t\t'b': 2\n\t}\n}")]
    [InlineData("// c\n{} /* d\n*/\n", "a", "1", "// c\n{\n  'a': 1\n} /* d\n*/\n")]
    [InlineData("// c\n", "a", "1", "// c\n{\n  'a': 1\n}\n")]
    [InlineData("{'e':1E400}", "b", "x", "{'e':1E400, 'b': 'x'}")]
    [InlineData("{\n  // c\n  'a': 1, // d\n  'b': 2\n}", "a", null, "{\n  // c\n  'b': 2\n}")]
    [InlineData("{\n  'a': 1, // c\n  'b': 2 // d\n}", "b", null, "{\n  'a': 1 // c\n}")]
    [InlineData("[1 /* c */, 2, 3]", "1", null, "[1 /* c */, 3]")]
    [InlineData("{\n  // c\n  'a': 1,\n}", "a", null, "{\n  // c\n}")]
    public void A_write_changes_only_its_own_text(string before, string que, string? value, string after)
    {
        var store = Holding("a.json", before.Replace('\'', '"'));
        if (value is null)
        {
            store.Forget(Q(que));
        }
        else
        {
            store.Remember(Q(que), Parse(value));
        }

        Assert.Equal(after.Replace('\'', '"'), File.ReadAllText(store.Brain.Location!));
    }

    [Fact]
    public void A_copied_number_keeps_its_spelling()
    {
        Text = "{\"a\": [1E400, 1e3, -0, 2.50]}";
        Set("b", Store.Recall(Q("a")));
        Set("b,3", 2.25);

        Assert.Equal("{\"a\": [1E400, 1e3, -0, 2.50], \"b\": [1E400, 1e3, -0, 2.25]}", Text);
    }

    [Fact]
    public void Json_under_another_name_stays_json()
    {
        Text = "{\"e\":1E400}";
        Set("b", "x");

        Assert.Equal("{\"e\":1E400, \"b\": \"x\"}", Text);
    }

    private Store Holding(string name, string text)
    {
        File.WriteAllText(Scratch.File(name), text);
        return new Store(new YamlFileBrain(Options(null, (BrainOptions.Path, Scratch.File(name)))));
    }
}
