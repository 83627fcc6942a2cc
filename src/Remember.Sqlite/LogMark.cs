using System.Runtime.InteropServices;
using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>
/// Records in an extended attribute of a log which file it belongs to. SQLite goes by the name alone, and would replay the
/// log onto a backup that has been moved in. Windows, and a file system without such attributes, keep no mark.
/// </summary>
internal static class LogMark
{
    private static readonly byte[] Name = [.. "user.remember.file\0"u8];

    public static void Write(string log, FileIdentity logIdentity, FileIdentity file)
    {
        long[] mark = Mark(logIdentity, file);
        if (!OperatingSystem.IsWindows() && !mark.AsSpan().SequenceEqual(Read(log)))
        {
            _ = setxattr(Unix.Name(log), Name, mark, mark.Length * sizeof(long), 0, 0);
        }
    }

    /// <summary>A mark that was copied with the log says nothing, since the file will have been copied too.</summary>
    public static bool NamesAnother(string log, string file) => !OperatingSystem.IsWindows()
        && Read(log) is { } found
        && FileIdentity.Of(log) is { } logIdentity
        && FileIdentity.Of(file) is { } fileIdentity
        && Mark(logIdentity, fileIdentity) is var right
        && found.AsSpan().CommonPrefixLength(right) is 2 or 3;

    /// <summary>The device is left out, because its number can change when the machine restarts.</summary>
    private static long[] Mark(FileIdentity log, FileIdentity file) => [log.Number, log.Born, file.Number, file.Born];

    private static long[]? Read(string log)
    {
        long[] mark = new long[4];
        int size = mark.Length * sizeof(long);
        return getxattr(Unix.Name(log), Name, mark, size, 0, 0) == size ? mark : null;
    }

    // These have the parameters of macOS. Linux ignores the zeros that it does not expect.
    [DllImport("libc")]
    private static extern int setxattr(byte[] path, byte[] name, long[] value, nint size, int position, int options);

    [DllImport("libc")]
    private static extern nint getxattr(byte[] path, byte[] name, [Out] long[] value, nint size, int position, int options);
}
