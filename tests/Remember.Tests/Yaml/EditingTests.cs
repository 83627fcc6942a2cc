using Remember.Core.Transfer;

namespace Remember.Tests.Yaml;

/// <summary>The exact text that each kind of edit leaves.</summary>
public sealed class EditingTests : YamlTest
{
    [Theory]
    [InlineData("web:\n  port:   80  # open\n", "web,port", "8080", "web:\n  port:   8080  # open\n")]
    [InlineData("a: 'x'\n", "a", "z", "a: 'z'\n")]
    [InlineData("a: \"x\"\n", "a", "z", "a: \"z\"\n")]
    [InlineData("a: \"x\"\nb: c\n", "b", "'no'", "a: \"x\"\nb: \"no\"\n")]
    [InlineData("a:   # unset\n", "a", "1", "a: 1   # unset\n")]
    [InlineData("a: # why\n  old\n", "a", "new", "a: # why\n  new\n")]
    [InlineData("a: !!str 1\n", "a", "2", "a: 2\n")]
    [InlineData("a: !Ref one\n", "a", "one", "a: !Ref one\n")]
    [InlineData("a: !Join [x, z]\n", "a,0", "w", "a: !Join [w, z]\n")]
    [InlineData("a: 1\n---", "a", "2", "a: 2\n---")]
    [InlineData("--- # empty\n---\na: 1\n", "a", "2", "--- # empty\n---\na: 2\n")]
    [InlineData("a: 1\nb: |\n  two", "a", "2", "a: 2\nb: |\n  two")]
    [InlineData("a: 0x1F\n", "a", "31", "a: 0x1F\n")]
    [InlineData("? a\nb: 1\n", "a", "2", "? a\n: 2\nb: 1\n")]
    [InlineData("a: 1 # one\nb: 2\n", "a", "{k: [x]}", "a: # one\n  k:\n    - x\nb: 2\n")]
    [InlineData("a: # one\n  k: 1 # goes\nb: 2\n", "a", "3", "a: 3 # one\nb: 2\n")]
    [InlineData("- x\n- z\n", "0", "{a: 1, b: 2}", "- a: 1\n  b: 2\n- z\n")]
    [InlineData("# top\n--- old # end\n", "", "{a: 1}", "# top\n---\n# end\na: 1\n")]
    [InlineData("a: {k: 1,  j: 2} # c\n", "a,k", "[x, 'z,']", "a: {k: [x, 'z,'],  j: 2} # c\n")]
    [InlineData("a: {k, j: 2}\n", "a,k", "1", "a: {k: 1, j: 2}\n")]
    [InlineData("[k: 1]\n", "0,k", "2", "[k: 2]\n")]
    public void A_value_is_replaced_where_it_stands(string before, string que, string value, string after) =>
        Check(before, () => Set(que, Parse(value)), after);

    [Theory]
    [InlineData("", "a,b", "1", "a:\n  b: 1\n")]
    [InlineData("# only this", "a", "1", "# only this\na: 1")]
    [InlineData("---\n# c\n...\n", "a", "1", "---\n# c\na: 1\n...\n")]
    [InlineData("a:\n    b: 1\n", "c,d", "[1]", "a:\n    b: 1\nc:\n    d:\n        - 1\n")]
    [InlineData("a:\n- 1\n", "b", "[2]", "a:\n- 1\nb:\n- 2\n")]
    [InlineData("a:\n  b: 1\n\n# next\nc: 2\n", "a,d", "3", "a:\n  b: 1\n  d: 3\n\n# next\nc: 2\n")]
    [InlineData("a:\n  b: 1\n  # c: 2\n\n# end\n", "d", "3", "a:\n  b: 1\n  # c: 2\nd: 3\n\n# end\n")]
    [InlineData("a: 1\n---\n", "b", "2", "a: 1\nb: 2\n---\n")]
    [InlineData("default: a\n200: b\n", "500", "c", "default: a\n200: b\n500: c\n")]
    [InlineData("'200': b\n", "500", "c", "'200': b\n'500': c\n")]
    [InlineData("{3.9: a}\n", "3.10", "c", "{3.9: a, '3.10': c}\n")]
    [InlineData("2031-04-05: a\n", "2031-04-06", "c", "2031-04-05: a\n2031-04-06: c\n")]
    [InlineData("<<: !include a.yaml\n", "b", "1", "<<: !include a.yaml\nb: 1\n")]
    [InlineData("a: 1\r\n", "b,c", "2", "a: 1\r\nb:\r\n  c: 2\r\n")]
    [InlineData("a: {} # none yet\n", "a,b", "1", "a: # none yet\n  b: 1\n")]
    [InlineData("a: { b: 1 }\n", "a,c", "2", "a: { b: 1, c: 2 }\n")]
    [InlineData("a: {\n  b: 1 # c\n  }\n", "a,d", "2", "a: {\n  b: 1, # c\n  d: 2\n  }\n")]
    [InlineData("{\"a\":1,\"b\":2}", "c", "text", "{\"a\":1,\"b\":2,\"c\": \"text\"}")]
    [InlineData("{\n\t\"a\": 1\n}\n", "b", "{c: [x]}", "{\n\t\"a\": 1,\n\t\"b\": {\n\t\t\"c\": [\n\t\t\t\"x\"\n\t\t]\n\t}\n}\n")]
    public void A_new_key_follows_the_habits_of_the_file(string before, string que, string value, string after) =>
        Check(before, () => Set(que, Parse(value)), after);

    [Theory]
    [InlineData("l:\n  - 'a' # one\nk: 1\n", "l:\n  - 'a' # one\n  - 'new'\nk: 1\n")]
    [InlineData("l: [a, b]\n", "l: [a, b, new]\n")]
    [InlineData("l: [\n  a, # one\n ]\n", "l: [\n  a, # one\n  new,\n ]\n")]
    [InlineData("l: # none\nk: 1\n", "l: # none\n  - new\nk: 1\n")]
    [InlineData("l: []\n", "l:\n  - new\n")]
    [InlineData("l:\n- |+\n  a\n\n# c\n", "l:\n- |+\n  a\n\n- new\n# c\n")]
    public void An_element_is_appended(string before, string after) =>
        Check(before, () => Store.Append(Q("l"), [F("new")]), after);

    [Theory]
    [InlineData("a: 1\n# about b\nb: 2 # goes\nc: 3\n", "b", "a: 1\n# about b\nc: 3\n")]
    [InlineData("a: 1\n\nb: 2\n\nc: 3\n", "b", "a: 1\n\nc: 3\n")]
    [InlineData("- a: 1\n  b: 2\n", "0,a", "- b: 2\n")]
    [InlineData("- a: 1\n  # c\n  b: 2\n", "0,a", "-\n  # c\n  b: 2\n")]
    [InlineData("m: # c\n  # d\n  a: 1\nk: 2\n", "m,a", "m: {} # c\n  # d\nk: 2\n")]
    [InlineData("# c\na: 1\n", "a", "# c\n")]
    [InlineData("- 1 # first\n- 1 # second\n", "0", "- 1 # second\n")]
    [InlineData("l: [a, b, c]\n", "l,0", "l: [b, c]\n")]
    [InlineData("l: [ a, b ]\n", "l,1", "l: [ a ]\n")]
    [InlineData("l: [ a ]\n", "l,0", "l: []\n")]
    [InlineData("l: [\n  a, # one\n  b # two\n ]\n", "l,1", "l: [\n  a # one\n ]\n")]
    [InlineData("a: |\n  text\nb:\n  c: 1\n  # c\n", "b", "a: |\n  text\n# c\n")]
    [InlineData("a: |\n  one\nb: |\n  two", "b", "a: |\n  one\n")]
    [InlineData("a: |+\n  text\nb: 1\n\nc: 2\n", "b", "a: |+\n  text\nc: 2\n")]
    public void A_removal_takes_only_its_own_lines(string before, string que, string after) =>
        Check(before, () => Store.Forget(Q(que)), after);

    [Theory]
    [InlineData("s: | # c\n    one\n    two\n\nk: 1\n", "one\n2\n", "s: | # c\n    one\n    2\n\nk: 1\n")]
    [InlineData("s: >-\n  one\n  two\n", "three", "s: >-\n  three\n")]
    [InlineData("s: x # c\n    # d\n", "one\n\ntwo", "s: |- # c\n  one\n\n  two\n# d\n")]
    [InlineData("s: | # c\n  one\n", " blank first\n", "s: |2 # c\n   blank first\n")]
    [InlineData("s: |\n  one \n  two\n", "one \n2\n", "s: |\n  one \n  2\n")]
    [InlineData("s: |2\n\n    one\n", "two\n\n", "s: |+\n  two\n\n")]
    [InlineData("s: x\n", "one \ntwo", "s: \"one \\ntwo\"\n")]
    [InlineData("s: |\n  one", "two\n", "s: |\n  two\n")]
    [InlineData("s: x", "one\ntwo\n", "s: |\n  one\n  two\n")]
    public void Lines_of_text_are_a_block_scalar(string before, string value, string after) =>
        Check(before, () => Set("s", value), after);

    [Theory]
    [InlineData("a: &p 1\nb: *p\nc: 2\n", "c", "3", "a: &p 1\nb: *p\nc: 3\n")]
    [InlineData("a: &p 1\nb: *p # c\n", "a", "2", "a: &p 2\nb: 1 # c\n")]
    [InlineData("a: &p 1\nb: *p\n", "b", "2", "a: &p 1\nb: 2\n")]
    [InlineData("a: &k x\n*k : 1\n", "a", "z", "a: &k z\nx : 1\n")]
    [InlineData("a: &d {k: 1, j: 2}\nb: *d\n", "b,k", "3", "a: &d {k: 1, j: 2}\nb:\n  k: 3\n  j: 2\n")]
    [InlineData("- &d {k: 1, j: 2}\n- <<: *d\n- *d\n", "2,k", "3", "- &d {k: 1, j: 2}\n- <<: *d\n- <<: *d\n  k: 3\n")]
    [InlineData("- &d {on: 1}\n- <<: *d\n", "1,on", "2", "- &d {on: 1}\n- <<: *d\n  on: 2\n")]
    [InlineData("- &a {k: 1}\n- &b {k: 2}\n- {<<: *a, <<: *b}", "2,k", "1", "- &a {k: 1}\n- &b {k: 2}\n- {<<: *a, <<: *b, k: 1}")]
    [InlineData("a: &d {k: 1}\nb:\n  <<: *d\n", "b,k", "2", "a: &d {k: 1}\nb:\n  <<: *d\n  k: 2\n")]
    [InlineData("a: &d {k: 1}\nb:\n  <<: *d\n", "a,k", "2", "a: &d {k: 2}\nb:\n  <<: *d\n  k: 1\n")]
    [InlineData("a: &d {k: 1}\nb:\n  <<: *d # c\n  x: 0\n", "a,j", "2", "a: &d {k: 1, j: 2}\nb:\n  # c\n  k: 1\n  x: 0\n")]
    [InlineData("a: &a {k: 1}\nb: &b {j: 2}\nc: {<<: [*a, *b]}\n", "c", "{k: 1}", "a: &a {k: 1}\nb: &b {j: 2}\nc: {<<: [*a]}\n")]
    [InlineData("a: &l [1]\nb: *l\n", "", "{b: [1]}", "b:\n  - 1\n")]
    public void A_write_alters_no_other_que_that_shares_an_anchor(string before, string que, string value, string after) =>
        Check(before, () => Set(que, Parse(value)), after);

    [Theory]
    [InlineData("m:\n  a: 0x1 # one\n  b: 2 # two\n", "{a: 1, b: 3}", "m:\n  a: 0x1 # one\n  b: 3 # two\n")]
    [InlineData("m:\n  # one\n  a: 1\n  # two\n  b: 2\n", "{b: 2, a: 1}", "m:\n  # two\n  b: 2\n  # one\n  a: 1\n")]
    [InlineData("m:\n- a # one\n- c # three\n", "[a, b, c]", "m:\n- a # one\n- b\n- c # three\n")]
    [InlineData("m:\n- b # two\n- a # one\n", "[a, b]", "m:\n- a # one\n- b # two\n")]
    [InlineData("m:\n- {id: 1} # one\n- {id: 2} # two\n", "[{id: 2, v: 0}]", "m:\n- {id: 2, v: 0} # two\n")]
    public void Replacing_with_something_similar_edits_only_the_differences(string before, string value, string after) =>
        Check(before, () => Set("m", Parse(value)), after);

    [Theory]
    [InlineData("hosts:\n  web1: # new\n  web2:\n", "hosts,web1,port", "hosts:\n  web1: # new\n    port: 22\n  web2:\n")]
    [InlineData("a: ~\n# next\nb:\n", "a,port", "a:\n  port: 22\n# next\nb:\n")]
    [InlineData("{a: null, b: }\n", "a,port", "{a: {port: 22}, b: }\n")]
    [InlineData("-\n- 1\n", "0,port", "- port: 22\n- 1\n")]
    public void A_null_gives_way_to_a_map(string before, string que, string after) =>
        Check(before, () => Store.Remember(Q(que), F(22)), after);

    [Theory]
    [InlineData("# c\na: &a !x # d\n  k: yes\nz: *a\n", "a", "b", "# c\nb: &a !x # d\n  k: yes\nz: *a\n")]
    [InlineData("- &a {k: 1}\n- <<: *a\n  j: 0x2 # c\n  z: 3\n", "1,j", "i", "- &a {k: 1}\n- <<: *a\n  i: 0x2 # c\n  z: 3\n")]
    [InlineData("- &a {k: on}\n- {<<: *a, z: 1}\n", "1,k", "j", "- &a {k: on}\n- {j: on, z: 1}\n")]
    [InlineData("- &a {k: 1}\n- {<<: *a}\n", "0,k", "K", "- &a {K: 1}\n- {k: 1}\n")]
    [InlineData("a: # ours\n  k: 1 # inside\nz: 2\nc: 3 # theirs\n", "a", "c", "c: # ours\n  k: 1 # inside\nz: 2\n")]
    [InlineData("{200: [ a ], \"b\": 1, z: 2}\n", "200", "201", "{201: [ a ], \"b\": 1, z: 2}\n")]
    [InlineData("{\n  // c\n  \"a\": 1e3 // d\n}", "a", "b", "{\n  // c\n  \"b\": 1e3 // d\n}")]
    public void A_rename_changes_only_the_key(string before, string que, string key, string after) =>
        Check(before, () => Store.Move(Tx, Q(que), Store, Q(que).Parent.Append(key), force: false), after);

    [Fact]
    public void Where_a_splice_would_mean_something_else_the_node_is_written_afresh_unless_a_comment_is_lost()
    {
        // Without its comma, the first element would be the marker of a new document.
        Text = "# stays\n[ # goes\n---,\nb\n]\n";
        Fails(ErrorId.NotSupportedByBrain, () => Set("", List("---")));
        Assert.Contains("# goes", Text, StringComparison.Ordinal);

        Text = "# stays\n[\n---,\nb\n]\n";
        Set("", List("---"));
        Assert.Equal("# stays\n- '---'\n", Text);
    }

    private void Check(string before, Action edit, string after)
    {
        Text = before;
        As(this, edit);

        Assert.Equal(after, Text);
        Assert.Empty(Warnings);
    }
}
