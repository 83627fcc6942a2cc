using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>Tells one file from another, whatever their names. Finding it out disturbs no lock on the file.</summary>
/// <param name="Device">The file system. On Linux the major number is in the upper half, and the minor in the lower.</param>
/// <param name="Number">The inode, or the Windows file id.</param>
/// <param name="Born">When it was made, where Linux records that, since a new file may get a deleted one's number.</param>
internal readonly record struct FileIdentity(long Device, long Number, long Born = 0)
{
    private static bool s_hasStatx = OperatingSystem.IsLinux();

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

        byte[] name = Encoding.UTF8.GetBytes($"{path}\0");
        Span<long> status = stackalloc long[32];
        if (s_hasStatx)
        {
            try
            {
                return OnLinux(name, status);
            }
            catch (EntryPointNotFoundException)
            {
                s_hasStatx = false;
            }
        }

        // On 64-bit macOS and musl, stat begins with the device, and has the inode in its second word.
        bool intelMac = OperatingSystem.IsMacOS() && RuntimeInformation.ProcessArchitecture == Architecture.X64;
        return (intelMac ? StatOnIntelMac(name, ref status[0]) : stat(name, ref status[0])) == 0
            ? new((uint)status[0], status[1])
            : null;
    }

    private static FileIdentity? OnLinux(byte[] name, Span<long> status)
    {
        const int WorkingFolder = -100, WantInode = 0x100, WantBirth = 0x800, Inode = 4, Birth = 10, Device = 17;
        if (statx(WorkingFolder, name, 0, WantInode | WantBirth, ref status[0]) != 0)
        {
            return null;
        }

        long born = (status[0] & WantBirth) == 0 ? 0 : (status[Birth] * 1_000_000_000) + (uint)status[Birth + 1];
        return new(long.RotateLeft(status[Device], 32), status[Inode], born);
    }

    private static FileIdentity? OnWindows(string path)
    {
        const int NoAccess = 0, LongestPlainPath = 259, Volume = 7, IdHigh = 11, IdLow = 12;
        if (path.Length > LongestPlainPath && !path.StartsWith(@"\\?\", StringComparison.Ordinal))
        {
            path = path.StartsWith(@"\\", StringComparison.Ordinal) ? $@"\\?\UNC{path[1..]}" : $@"\\?\{path}";
        }

        using var file = CreateFileW(path, NoAccess, FileShare.ReadWrite | FileShare.Delete, 0, FileMode.Open, 0, 0);
        uint[] status = new uint[13];
        return !file.IsInvalid && GetFileInformationByHandle(file, status)
            ? new(status[Volume], ((long)status[IdHigh] << 32) | status[IdLow])
            : null;
    }

    [DllImport("libc")]
    private static extern int statx(int folder, byte[] path, int flags, int mask, ref long status);

    [DllImport("libc")]
    private static extern int stat(byte[] path, ref long status);

    [DllImport("libc", EntryPoint = "stat$INODE64")]
    private static extern int StatOnIntelMac(byte[] path, ref long status);

    [DllImport("kernel32", CharSet = CharSet.Unicode)]
    private static extern SafeFileHandle CreateFileW(
        string path, int access, FileShare share, nint security, FileMode mode, int flags, nint template);

    [DllImport("kernel32")]
    private static extern bool GetFileInformationByHandle(SafeFileHandle file, [Out] uint[] status);
}
