using System.Runtime.InteropServices;
using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>
/// Records in extended attributes of a log which file it belongs to. SQLite goes by the name alone, and would replay the
/// log onto a backup that has been moved in. Windows, and a file system without such attributes, keep no mark.
/// </summary>
internal static class LogMark
{
    private static readonly byte[] Identities = [.. "user.remember.file\0"u8];
    private static readonly byte[] Written = [.. "user.remember.written\0"u8];

    public static void Write(string log, FileIdentity logIdentity, FileIdentity file) =>
        Write(log, Identities, Mark(logIdentity, file));

    /// <summary>To be called when the file's time has changed.</summary>
    public static void Write(string log, DateTime fileWritten) => Write(log, Written, [fileWritten.Ticks]);

    /// <summary>
    /// A mark that was copied with the log says nothing, since the file will have been copied too. Nor does a new inode with the
    /// same time of writing: an overlay, as in a container, copies a file when it is first opened for writing.
    /// </summary>
    public static bool NamesAnother(string log, string file) => !OperatingSystem.IsWindows()
        && Read(log, Identities, 4) is { } found
        && FileIdentity.Of(log) is { } logIdentity
        && FileIdentity.Of(file) is { } fileIdentity
        && found.AsSpan().CommonPrefixLength(Mark(logIdentity, fileIdentity)) is 2 or 3
        && Read(log, Written, 1)?[0] != File.GetLastWriteTimeUtc(file).Ticks;

    /// <summary>The device is left out, because its number can change when the machine restarts.</summary>
    private static long[] Mark(FileIdentity log, FileIdentity file) => [log.Number, log.Born, file.Number, file.Born];

    private static void Write(string log, byte[] name, long[] mark) => FileFaults.Try(() =>
    {
        if (!OperatingSystem.IsWindows() && !mark.AsSpan().SequenceEqual(Read(log, name, mark.Length)))
        {
            using var file = PrivateFiles.OpenBeside(log, FileAccess.ReadWrite);
            _ = fsetxattr((int)file.DangerousGetHandle(), name, mark, mark.Length * sizeof(long), 0, 0);
        }
    });

    private static long[]? Read(string log, byte[] name, int count)
    {
        long[] mark = new long[count];
        return getxattr(Unix.Name(log), name, mark, count * sizeof(long), 0, 0) == count * sizeof(long) ? mark : null;
    }

    // These have the parameters of macOS. Linux ignores the zeros that it does not expect.
    [DllImport("libc")]
    private static extern int fsetxattr(int descriptor, byte[] name, long[] value, nint size, int position, int options);

    [DllImport("libc")]
    private static extern nint getxattr(byte[] path, byte[] name, [Out] long[] value, nint size, int position, int options);
}
