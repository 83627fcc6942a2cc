using Remember.Sqlite;

namespace Remember.Tests.Files;

public sealed class SqliteFileTests
{
    [Theory]
    [InlineData("nfs4", true)]
    [InlineData("cifs", true)]
    [InlineData("virtiofs", true)]
    [InlineData("9p", true)]
    [InlineData("fuse.sshfs", true)]
    [InlineData("fuse.fuse-overlayfs", false)]
    [InlineData("fuseblk", false)]
    [InlineData("ecryptfs", false)]
    [InlineData("ext4", false)]
    public void A_Linux_file_system_is_shared_or_not_by_its_type(string type, bool shared)
    {
        string[] mounts =
        [
            "20 1 0:5 / /other rw - nfs host:/ rw",
            $@"36 20 259:53 / /a\040-\040b rw shared:1 master:2 - {type} source rw",
        ];

        Assert.Equal(shared, NetworkDrives.IsShared(mounts, (259L << 32) | 53));
    }

    [Theory]
    [InlineData(@"Z:\a.db", "Z:")]
    [InlineData(@"\\?\C:\a.db", "C:")]
    [InlineData(@"\\.\C:\a.db", "C:")]
    [InlineData(@"\\?\Volume{26a21bda-a627-11d7-9931-806e6f6e6963}\a.db", "")]
    [InlineData(@"\\?\UNC\server\share\a.db", null)]
    [InlineData(@"\\server\share\a.db", null)]
    public void A_Windows_path_names_a_drive_or_a_share(string path, string? drive) =>
        Assert.Equal(drive, NetworkDrives.WindowsDrive(path));

    [Theory]
    [InlineData("WAL", true, 3)]
    [InlineData("WAL", false, 1)]
    [InlineData("DELETE", true, 3)]
    [InlineData("DELETE", false, 3)]
    public void Only_a_log_may_be_flushed_less_than_fully(string journal, bool fullDurability, long synchronous)
    {
        using var scratch = new ScratchFolder();
        var file = new SqliteFile(ICaller.Nobody, scratch.File("s.db"), TimeSpan.Zero, null, fullDurability);
        file.Open(forWriting: true)!.Link.Dispose();
        Sql(scratch.File("s.db"), $"PRAGMA journal_mode = {journal}");

        using var link = file.Open(forWriting: true)!.Link;
        Assert.Equal(synchronous, link.Number("PRAGMA synchronous"));
    }

    [Fact]
    public void A_reader_without_side_files_keeps_its_moment_or_fails()
    {
        using var scratch = new ScratchFolder();
        string path = scratch.File("s.db");
        new SqliteFile(ICaller.Nobody, path, TimeSpan.Zero, null, fullDurability: true).Open(forWriting: true)!.Link.Dispose();
        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch.AddYears(50));
        using var reader = new SqliteLink(ICaller.Nobody, new OpenedFiles(path, path), TimeSpan.Zero, LinkMode.Frozen);
        reader.Freeze();

        Sql(path, "UPDATE fact SET head = 7");
        Assert.Equal(0, reader.Number("SELECT max(head) FROM fact"));

        Sql(path, "PRAGMA wal_checkpoint");
        Fails(ErrorId.StoreBusy, () => reader.Number("SELECT max(head) FROM fact"));
    }

    [Fact]
    public async Task A_reader_without_side_files_reads_a_file_that_grew_while_it_waited()
    {
        using var scratch = new ScratchFolder();
        string path = scratch.File("s.db");
        var writer = new SqliteFile(ICaller.Nobody, path, TimeSpan.Zero, null, fullDurability: true).Open(forWriting: true)!.Link;
        writer.Execute("PRAGMA locking_mode = EXCLUSIVE");
        writer.Execute("CREATE TABLE filler AS SELECT zeroblob(100000) AS bytes");

        var opening = Task.Run(new SqliteConnector(ICaller.Nobody, path, TimeSpan.FromMinutes(1)).OpenFrozen);
        await Task.Delay(200);
        writer.Dispose();

        using var reader = await opening;
        Assert.Equal(100000, reader.Number("SELECT length(bytes) FROM filler"));
    }
}
