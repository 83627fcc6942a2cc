using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using Remember.Core.Files;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>Turns SQLite's result codes into errors that say what to do.</summary>
internal static class SqliteFaults
{
    /// <summary>SQLite's side files need about this much room, and it reports the lack of it as a plain I/O error.</summary>
    private const long WorkingRoom = 64 * 1024;

    // A reader who may not write the log's index gets these while a writer is building it.
    private const int IndexNeedsRecovery = raw.SQLITE_READONLY | (1 << 8);
    private const int IndexNotReady = raw.SQLITE_READONLY | (5 << 8);

    public static bool IsBusy(int result) =>
        (result & 0xFF) is raw.SQLITE_BUSY or raw.SQLITE_PROTOCOL || result is IndexNeedsRecovery or IndexNotReady;

    /// <param name="system">The operating system's last error.</param>
    public static MemoryException Translate(SqliteException error, int system, string path, TimeSpan timeout)
    {
        string detail = error.Message.TrimEnd('.');
        return error.SqliteErrorCode switch
        {
            var code when IsBusy(code) => Errors.StoreBusy(path, timeout),
            raw.SQLITE_FULL => Errors.DiskFull(path, error),
            raw.SQLITE_IOERR or raw.SQLITE_CANTOPEN when FileFaults.IsDiskFull(system) || IsDiskFull(path) =>
                Errors.DiskFull(path, error),
            raw.SQLITE_IOERR => SqliteErrors.DiskFailed(path, Marshal.GetPInvokeErrorMessage(system), error),
            raw.SQLITE_CANTOPEN => new SideFiles(path).Link is { } link
                ? Errors.StoreUnavailable(path, $"{Unix.IsALink(link)}.")
                : Errors.StoreUnavailable(path, "you need read and write permission on it and its folder.", error),
            raw.SQLITE_READONLY or raw.SQLITE_PERM => SqliteErrors.ReadOnly(path, error),
            raw.SQLITE_NOTADB => SqliteErrors.NotADatabase(path, error),
            raw.SQLITE_CORRUPT => SqliteErrors.Damaged(path, detail, error),
            raw.SQLITE_ERROR => Errors.StoreCorrupt(path, detail, error),
            raw.SQLITE_CONSTRAINT => Errors.StoreNotWritable(path, detail, error),
            _ => Errors.StoreUnavailable(path, error.Message, error),
        };
    }

    private static bool IsDiskFull(string path)
    {
        try
        {
            return new DriveInfo(Path.GetDirectoryName(path)!).AvailableFreeSpace < WorkingRoom;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
