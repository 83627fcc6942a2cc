using System.Runtime.Versioning;

namespace Remember.Tests.Yaml;

/// <summary>One file among several stores and a person's editor.</summary>
public sealed class SharingTests : YamlTest
{
    [Theory]
    [InlineData(0)]
    [InlineData(100_000)]
    public void An_edit_shows_at_the_next_read_even_with_the_same_length_and_time(int padding)
    {
        for (int i = 0; i < 2; i++)
        {
            Text = $"a: {i}\n#{new string('-', padding)}\n";
            File.SetLastWriteTimeUtc(FilePath, DateTime.UnixEpoch);
            Assert.Equal($"{i}", Get("a"));
        }
    }

    [Fact]
    public void An_unchanged_file_is_not_parsed_again()
    {
        Set("a,b", 1);

        Assert.Same(Store.Recall(Q("a")), Store.Recall(Q("a")));
    }

    [Fact]
    public void A_write_that_changes_nothing_leaves_the_file_alone()
    {
        Text = "a: {b: 0x10}\n";
        File.SetLastWriteTimeUtc(FilePath, DateTime.UnixEpoch);
        Set("a", Map(("b", 16L)));

        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(FilePath));
    }

    [Theory]
    [InlineData("n: 1 # mine\nl: [a]\nother: 5\n", "n: 2 # mine\nl: [a, c]\nother: 5\n")]
    [InlineData("n: 1\nl: [a, b]\n", "n: 2\nl: [a, b, c]\n")]
    public void What_a_person_saves_during_an_update_is_kept_and_the_block_runs_once(string saved, string after)
    {
        Text = "n: 1\nl: [a]\n";
        int runs = 0;
        Store.Update(Q("n"), _ =>
        {
            runs++;
            Store.Append(Q("l"), [F("c")]);
            Text = saved;
            return F(2);
        });

        Assert.Equal((after, 1), (Text, runs));
    }

    [Theory]
    [InlineData("n: 7\n", nameof(ErrorId.YamlConflict))]
    [InlineData("other: 1\n", nameof(ErrorId.YamlConflict))]
    [InlineData("n: [\n", nameof(ErrorId.YamlInvalid))]
    public void A_change_that_cannot_be_combined_with_theirs_fails_and_theirs_stays(string saved, string error)
    {
        Text = "n: 1\n";

        Fails(Enum.Parse<ErrorId>(error), () => Store.Update(Q("n"), _ =>
        {
            Text = saved;
            return F(2);
        }));

        Assert.Equal(saved, Text);
        Assert.Equal(["config.yaml"], Scratch.Names());
    }

    [Fact]
    public void An_edit_just_before_the_rename_is_kept_too()
    {
        Text = "a: 1\n";
        using (var session = ((LeafBrain)Store.Brain).BeginWrite(Tx.Caller, WriteScope.OneQue))
        {
            session.Put(Q("a"), F(2));
            session.Prepare();
            Text = "a: 1\nb: 1\n";
            session.Commit();
        }

        Assert.Equal("a: 2\nb: 1\n", Text);
    }

    [Fact]
    public void A_change_is_combined_with_theirs_at_once_even_with_no_time_to_wait()
    {
        Text = "n: 1\n";
        Open((BrainOptions.Timeout, 0)).Update(Q("n"), _ =>
        {
            Text = "n: 1\nother: 5\n";
            return F(2);
        });

        Assert.Equal("n: 2\nother: 5\n", Text);
    }

    [Fact]
    public async Task Stores_that_share_a_file_lose_no_update()
    {
        static Fact Increment(Fact? old) => F(((int?)(old as Scalar)?.Value ?? 0) + 1);
        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Open()).Select(store => Elsewhere(() =>
            Enumerable.Range(0, 20).Select(_ => store.Update(Q("n"), Increment)).ToArray())));

        Assert.Equal("80", Get("n"));
        Assert.Equal(["config.yaml"], Scratch.Names());
    }

    [Fact]
    public void The_next_writer_clears_what_a_killed_one_left()
    {
        File.WriteAllText(Scratch.File(".config.yaml.remember-new"), "half: [");
        File.WriteAllText(Scratch.File(".config.yaml.remember-lock"), "");
        Set("a", 1);

        Assert.Equal(["config.yaml"], Scratch.Names());
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void A_link_and_the_permissions_survive_and_a_new_file_is_private()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        string target = Scratch.File("real.yaml");
        File.CreateSymbolicLink(FilePath, "real.yaml");
        Set("a", 1);
        Assert.Equal(Private, File.GetUnixFileMode(target));

        File.SetUnixFileMode(target, Private | UnixFileMode.GroupWrite | UnixFileMode.OtherRead);
        Set("a", 2);

        Assert.Equal(Private | UnixFileMode.GroupWrite | UnixFileMode.OtherRead, File.GetUnixFileMode(target));
        Assert.Equal(("real.yaml", "a: 2\n"), (new FileInfo(FilePath).LinkTarget, File.ReadAllText(target)));
    }

    [UnixFact]
    public void A_link_that_is_pointed_elsewhere_during_an_update_does_not_mix_the_two_files()
    {
        var (blue, green) = (Scratch.File("blue.yaml"), Scratch.File("green.yaml"));
        File.WriteAllText(blue, "n: 1\nname: blue\n");
        File.WriteAllText(green, "n: 1\nname: green\n");
        File.CreateSymbolicLink(FilePath, blue);

        Store.Update(Q("n"), _ =>
        {
            File.Delete(FilePath);
            File.CreateSymbolicLink(FilePath, green);
            return F(2);
        });

        Assert.Equal("n: 2\nname: blue\n", File.ReadAllText(blue));
        Assert.Equal("{n:1,name:'green'}", Get());
    }

    [Fact]
    public void A_folder_is_not_taken_for_a_missing_file()
    {
        Directory.CreateDirectory(FilePath);

        Fails(ErrorId.StoreUnavailable, () => Store.Brain.Verify(Tx.Caller));
        Fails(ErrorId.StoreUnavailable, () => Get());
    }
}
