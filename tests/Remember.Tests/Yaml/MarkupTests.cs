using Remember.Yaml;

namespace Remember.Tests.Yaml;

/// <summary>What other programs read in a file beyond our facts: tags, and spellings such as yes and 0644.</summary>
public sealed class MarkupTests : YamlTest
{
    private const string Users = "- name: b # bee\n  pw: !secret b\n  n: 1\n- name: a # ay\n  tls: yes\n  n: 2\n";

    [Theory]
    [InlineData("!secret x")]
    [InlineData("yes")]
    [InlineData("'yes'")]
    [InlineData("0644")]
    [InlineData("22:22")]
    [InlineData("2024-01-02")]
    [InlineData("1e3")]
    [InlineData("0x1F")]
    [InlineData(":symbol")]
    [InlineData("~")]
    [InlineData("!!float 2")]
    [InlineData("!reset")]
    [InlineData("!override []")]
    [InlineData("!Join\n    - ','\n    - !Ref a")]
    [InlineData("!vault |\n    one \n    two")]
    public void What_a_merge_or_an_alias_brought_is_written_out_as_it_was(string value)
    {
        Text = $"db: &db\n  on: {value}\nweb:\n  <<: *db\ncopy: *db\n";
        Set("db,port", 1);

        Assert.Equal($"db: &db\n  on: {value}\n  port: 1\nweb:\n  on: {value}\ncopy:\n  on: {value}\n", Text);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void An_alias_gives_way_when_only_the_tag_of_its_anchor_changes()
    {
        Text = "a: &a x\nb: *a\nc: !Ref x\n";
        Set("a", Store.Recall(Q("c")));

        Assert.Equal("a: &a !Ref x\nb: x\nc: !Ref x\n", Text);
    }

    [Fact]
    public void A_copy_in_another_file_keeps_tags_and_spelling_and_needs_no_directive()
    {
        Text = "%TAG !e! tag:example.test,2031:\n--- !root\n200: !e!x [no, 'no', ]\nempty:\n";
        Assert.Equal("!root\n200: !<tag:example.test,2031:x>\n  - no\n  - 'no'\nempty:\n", CopyTo("copy.yaml"));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("a: !secret x\n", "a could not keep its tag !secret")]
    [InlineData("a: yes\n", "a could not keep its spelling yes")]
    public void A_copy_in_json_warns_of_what_it_loses(string yaml, string warning)
    {
        Text = yaml;
        CopyTo("copy.json");

        Assert.Contains(warning, Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_spelling_that_brackets_cannot_hold_is_warned_of()
    {
        Text = "a: 1,000\nb: [1]\n";
        As(this, () => Store.Append(Q("b"), [Store.Recall(Q("a"))!]));

        Assert.Equal("a: 1,000\nb: [1, '1,000']\n", Text);
        Assert.Contains("b,1 could not keep its spelling 1,000", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[{name: a, tls: 'yes', n: 1}, {name: b, pw: b, n: 2}]")]
    [InlineData("[{name: a, tls: 'yes', n: 7}, {name: b, pw: b, n: 7}]")]
    public void Tags_and_comments_follow_elements_that_are_sorted_and_changed(string value)
    {
        Text = Users;
        Set("", Parse(value));

        Assert.Matches("^- name: a # ay\n  tls: yes\n  n: .\n- name: b # bee\n  pw: !secret b\n  n: .\n$", Text);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void Twins_that_are_sorted_and_changed_keep_their_tags()
    {
        Text = "- {k: b}\n- {k: !Ref a}\n- {k: !Ref a}\n";
        Set("", Parse("[{k: a, z: 1}, {k: a, z: 1}, {k: b, z: 1}]"));

        Assert.Equal("- {k: !Ref a, z: 1}\n- {k: !Ref a, z: 1}\n- {k: b, z: 1}\n", Text);
    }

    [Theory]
    [InlineData("pw: !secret x\n", "pw", "new", "pw: !secret new\n", "pw keeps its tag !secret")]
    [InlineData("pw: !secret x\n", "", "{pw: new}", "pw: !secret new\n", "pw keeps its tag !secret")]
    [InlineData("pw: !secret x\n", "pw", "[1]", "pw:\n  - 1\n", "pw had the tag !secret")]
    [InlineData("l: !Split [a, b]\n", "l", "[c]", "l: !Split [c]\n", "l keeps its tag !Split")]
    [InlineData("a: &a !Ref x\nb: *a\n", "b", "z", "a: &a !Ref x\nb: !Ref z\n", "b keeps its tag !Ref")]
    [InlineData("a: &a {k: !Ref x}\nb: {<<: *a}\n", "b,k", "z", "a: &a {k: !Ref x}\nb: {<<: *a, k: !Ref z}\n", "b,k keeps")]
    [InlineData("a: |\n  one", "b", "1", "a: |\n  one\nb: 1", "a ended the file, without a line break")]
    public void A_write_that_means_more_to_other_readers_warns(string before, string que, string value, string after, string why)
    {
        Text = before;
        Set(que, Parse(value));

        Assert.Equal(after, Text);
        Assert.Contains(why, Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_value_that_takes_its_tag_along_is_no_reason_to_warn_of_an_equal_one()
    {
        Text = "a: {k: !Ref 1}\n";
        Set("", Map(("b", Store.Recall(Q("a"))), ("c", 1)));

        Assert.Equal("b: {k: !Ref 1}\nc: 1\n", Text);
        Assert.Empty(Warnings);
    }

    [Fact]
    public void A_tag_that_a_person_adds_meanwhile_is_kept()
    {
        Text = "db: {pw: x, n: 1}\n";
        Store.Update(Q("db,n"), _ =>
        {
            Text = "db: {pw: !secret x, n: 1}\n";
            return F(2);
        });

        Assert.Equal("db: {pw: !secret x, n: 2}\n", Text);
    }

    private string CopyTo(string name)
    {
        var other = new Store(new YamlFileBrain(Options(null, (BrainOptions.Path, Scratch.File(name)))));
        As(this, () => other.Remember(Que.Root, Store.Recall(Que.Root)!, force: true));
        return File.ReadAllText(Scratch.File(name));
    }
}
