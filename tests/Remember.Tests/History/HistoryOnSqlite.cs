using Microsoft.Extensions.Time.Testing;
using Remember.Core.Undo;
using Remember.Sqlite;

namespace Remember.Tests.History;

public sealed class HistoryOnSqlite : SqlHistoryContract
{
    private string _file = "";

    [Fact]
    public void It_is_on_for_seven_days_unless_asked_otherwise()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        Store = Opened(Create(Options(clock)));
        Set("old", 1);
        clock.Advance(TimeSpan.FromDays(6.9));
        Assert.Single(Lines("old"));
        clock.Advance(TimeSpan.FromDays(0.2));
        Assert.Contains("no longer kept", Fails(ErrorId.NothingToUndo, () => Undo("old")).Message, StringComparison.Ordinal);
        Set("new", 1);
        Assert.Equal(1L, Execute("SELECT count(*) FROM history"));
    }

    [Fact]
    public void Steps_are_found_before_and_after_they_enter_the_index_and_after_a_clearing()
    {
        for (int round = 0; round < 2; round++)
        {
            Store.Optimize(Tx, clearHistory: true);
            for (int i = 0; i < 600; i++)
            {
                Set($"n,{i % 3}", i);
            }

            Assert.InRange((long)Execute("SELECT count(new_path) FROM history")!, 1, 512);
            Assert.Equal((200, 600), (Changes("n,1").Count, Changes("n").Count));
        }
    }

    /// <summary>With REMEMBER_TEST_FULL_SIZE it makes 500,000 updates under the default cap.</summary>
    [Fact]
    public void A_busy_counter_leaves_the_file_within_the_cap_and_a_little()
    {
        var (updates, cap) = Environment.GetEnvironmentVariable("REMEMBER_TEST_FULL_SIZE") is null
            ? (4000, 256 << 10)
            : (500_000, 32 << 20);
        Store = Open(("HistorySize", cap));
        for (int i = 0; i < updates; i++)
        {
            Set("job,42,tries", i);
        }

        Store.Close();
        Assert.InRange(new FileInfo(_file).Length, cap / 2, (cap * 1.1) + (40 << 10));
    }

    [Fact]
    public void Clearing_the_history_leaves_small_files_with_no_byte_of_a_removed_value()
    {
        Set("kept", 1);
        Set("password", "hunter2");
        Set("large", Map([.. Enumerable.Range(0, 20).Select(n => ($"k{n}", (object?)$"hunter2{new string('x', 1 << 20)}"))]));
        var other = Opened(Reopen(Options()));
        other.Forget(Q("password"));
        other.Forget(Q("large"));
        Store.Optimize(Tx, clearHistory: true);

        byte[] all = [.. Directory.GetFiles(Scratch.Path).SelectMany(ReadShared)];
        Assert.InRange(all.Length, 1, 128 << 10);
        Assert.Equal(-1, all.AsSpan().IndexOf("hunter2"u8));
        other.Remember(Q("kept"), F(2));
        Assert.Equal("{kept:2}", Get(""));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Protecting_erases_a_clear_value_that_no_history_has(bool expires)
    {
        Store = Open(("History", expires ? 60 : 0));
        Store.Remember(Q("pw"), F(Clear + new string('x', 20_000)), lifetime: new(expires ? TimeSpan.FromHours(1) : null));
        Set("pw", Protected);
        AssertNotInFiles(Clear);
    }

    [Fact]
    public void Protecting_says_so_if_a_reader_keeps_the_clear_value_in_the_log()
    {
        Store = Open(("Timeout", 0.2));
        Set("pw", Clear);
        using (var reader = Store.Mounts.Serving(Que.Root).Brain.BeginRead(ICaller.Nobody))
        {
            reader.Read(Que.Root);
            var error = Fails(ErrorId.StoreBusy, () => Set("pw", Protected));
            Assert.Contains("is protected, but its clear text may still be", error.Message, StringComparison.Ordinal);
        }

        Store.Optimize(Tx, clearHistory: false);
        AssertNotKept(Clear);
    }

    private protected override void AssertNotKept(string text)
    {
        base.AssertNotKept(text);
        AssertNotInFiles(text);
    }

    private protected override Brain Create(BrainOptions options)
    {
        _file = Scratch.NewFile(".db");
        return Reopen(options);
    }

    private protected override Brain Reopen(BrainOptions options)
    {
        (options[BrainOptions.Path], options["Durability"]) = (_file, "Normal");
        return new SqliteBrain(options) { RecordLimit = NextRecordLimit() };
    }

    private protected override object? Execute(string sql) => Sql(_file, sql);

    private void AssertNotInFiles(string text)
    {
        byte[] all = [.. Directory.GetFiles(Scratch.Path).SelectMany(ReadShared)];
        Assert.Equal(-1, all.AsSpan().IndexOf(System.Text.Encoding.UTF8.GetBytes(text)));
    }

    /// <summary>The index of the log holds no values, and on Windows parts of it are locked.</summary>
    private static byte[] ReadShared(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return path.EndsWith("-shm", StringComparison.Ordinal) ? [] : new BinaryReader(file).ReadBytes((int)file.Length);
    }
}
