using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>What a safe rename needs and .NET does not offer. On Windows none of it applies.</summary>
internal static class Unix
{
    private const string Libc = "libc";
    private const int Unchanged = -1;

    /// <summary>Makes a rename outlast a power cut. Some file systems cannot, and the rename is done either way.</summary>
    public static void FlushFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && open(Encoding.UTF8.GetBytes($"{folder}\0"), 0) is >= 0 and int descriptor)
        {
            _ = fsync(descriptor);
            _ = close(descriptor);
        }
    }

    /// <summary>
    /// Copies the owner and mode of a file, if it exists. It is not opened: closing it would drop SQLite's locks on it.
    /// </summary>
    public static void CopyPermissions(string from, SafeFileHandle to)
    {
        if (OperatingSystem.IsWindows() || new FileInfo(from) is not { Exists: true, UnixFileMode: var mode })
        {
            return;
        }

        if (OperatingSystem.IsLinux())
        {
            CopyOwner(from, (int)to.DangerousGetHandle());
        }

        if (mode != File.GetUnixFileMode(to))
        {
            File.SetUnixFileMode(to, mode);
        }
    }

    /// <summary>Without this, a script run as root would take a service's own file away from it.</summary>
    private static void CopyOwner(string from, int to)
    {
        // Unlike stat, statx has one layout on every processor: 64 words, of which these two are the owner and the group.
        const int WorkingFolder = -100, OwnerAndGroup = 0x18, Owner = 5, Group = 6;
        int[] status = new int[64];
        try
        {
            if (statx(WorkingFolder, Encoding.UTF8.GetBytes($"{from}\0"), 0, OwnerAndGroup, status) == 0
                && fchown(to, status[Owner], status[Group]) != 0)
            {
                // Only root may give a file away, but any member may give it to a group.
                _ = fchown(to, Unchanged, status[Group]);
            }
        }
        catch (EntryPointNotFoundException)
        {
            // An old C library. The file then belongs to whoever wrote it last.
        }
    }

    [DllImport(Libc)]
    private static extern int open(byte[] path, int flags);

    [DllImport(Libc)]
    private static extern int fsync(int descriptor);

    [DllImport(Libc)]
    private static extern int close(int descriptor);

    [DllImport(Libc)]
    private static extern int fchown(int descriptor, int owner, int group);

    [DllImport(Libc)]
    private static extern int statx(int descriptor, byte[] path, int flags, int mask, [Out] int[] status);
}
