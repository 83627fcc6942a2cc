using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>Tells one file from another, whatever their names. Finding it out disturbs no lock on the file.</summary>
/// <param name="Device">The file system. On Linux the major number is in the upper half, and the minor in the lower.</param>
/// <param name="Number">The inode, or the Windows file id.</param>
/// <param name="Born">When it was made, where Linux records that, since a new file may get a deleted one's number.</param>
internal readonly record struct FileIdentity(long Device, long Number, long Born = 0)
{
    /// <summary>Whether both paths lead to one file that exists.</summary>
    public static bool Same(string path, string other) => Of(path) is { } identity && identity == Of(other)
        && (identity.Number != 0 || string.Equals(path, other, StringComparison.OrdinalIgnoreCase)); // Some shares give no ids.

    /// <summary>The file that a full path leads to, through any links, or null if it cannot be reached.</summary>
    public static FileIdentity? Of(string path) => OperatingSystem.IsWindows() ? OnWindows(path) : UnixStatus.Of(path)?.Identity;

    [SupportedOSPlatform("windows")]
    private static FileIdentity? OnWindows(string path)
    {
        const int NoAccess = 0, Volume = 7, IdHigh = 11, IdLow = 12;
        using var file = Windows.Open(path, NoAccess, FileShare.ReadWrite | FileShare.Delete);
        uint[] status = new uint[13];
        return !file.IsInvalid && GetFileInformationByHandle(file, status)
            ? new(status[Volume], ((long)status[IdHigh] << 32) | status[IdLow])
            : null;
    }

    [DllImport("kernel32")]
    private static extern bool GetFileInformationByHandle(SafeFileHandle file, [Out] uint[] status);
}
