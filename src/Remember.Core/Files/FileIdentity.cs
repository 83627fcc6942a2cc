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
    private static bool IsIntelMac => OperatingSystem.IsMacOS() && RuntimeInformation.ProcessArchitecture == Architecture.X64;

    /// <summary>Whether both paths lead to one file that exists.</summary>
    public static bool Same(string path, string other) => Of(path) is { } identity && identity == Of(other)
        && (identity.Number != 0 || string.Equals(path, other, StringComparison.OrdinalIgnoreCase)); // Some shares give no ids.

    /// <summary>The file that a full path leads to, through any links, or null if it cannot be reached.</summary>
    public static FileIdentity? Of(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return OnWindows(path);
        }

        return From(LinuxStatus.Of(path)) ?? (LinuxStatus.IsMissing ? ByStat(Unix.Name(path)) : null);
    }

    /// <summary>The file that is open in a handle, on Unix.</summary>
    public static FileIdentity Of(SafeFileHandle file) =>
        From(LinuxStatus.Of(file)) ?? ByStat((int)file.DangerousGetHandle()) ?? throw Unix.LastError("it cannot be identified");

    private static FileIdentity? From(LinuxStatus? status) => status is { } file ? new(file.Device, file.Inode, file.Born) : null;

    /// <summary>On 64-bit macOS and musl, stat begins with the device, and has the inode in its second word.</summary>
    private static FileIdentity? From(int result, long[] status) => result == 0 ? new((uint)status[0], status[1]) : null;

    private static FileIdentity? ByStat(byte[] name)
    {
        long[] status = new long[32];
        return From(IsIntelMac ? StatOnIntelMac(name, status) : stat(name, status), status);
    }

    private static FileIdentity? ByStat(int descriptor)
    {
        long[] status = new long[32];
        return From(IsIntelMac ? FStatOnIntelMac(descriptor, status) : fstat(descriptor, status), status);
    }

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

    [DllImport("libc")]
    private static extern int stat(byte[] path, [Out] long[] status);

    [DllImport("libc", SetLastError = true)]
    private static extern int fstat(int descriptor, [Out] long[] status);

    [DllImport("libc", EntryPoint = "stat$INODE64")]
    private static extern int StatOnIntelMac(byte[] path, [Out] long[] status);

    [DllImport("libc", EntryPoint = "fstat$INODE64", SetLastError = true)]
    private static extern int FStatOnIntelMac(int descriptor, [Out] long[] status);

    [DllImport("kernel32")]
    private static extern bool GetFileInformationByHandle(SafeFileHandle file, [Out] uint[] status);
}
