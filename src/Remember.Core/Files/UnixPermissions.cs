using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>Gives a new file the owner, mode and access list of another, so that nobody gains access.</summary>
internal static class UnixPermissions
{
    private const int Unchanged = -1;
    private const UnixFileMode Permissions = (UnixFileMode)0b111_111_111_111;

    /// <summary>The other file may be missing, or a link. It is not opened: closing it would drop SQLite's locks on it.</summary>
    public static void Copy(string from, SafeFileHandle to)
    {
        if (OperatingSystem.IsWindows() || UnixStatus.Of(from) is not { } old)
        {
            return;
        }

        var mode = old.Mode & Permissions;
        var (lostOwner, lostGroup) = CopyOwner(old, to);
        if (OperatingSystem.IsLinux() && PosixAccessList.Of(from) is { } list)
        {
            list.HandOver(lostOwner, lostGroup);
            list.ApplyTo(to);
        }
        else
        {
            if (OperatingSystem.IsLinux())
            {
                PosixAccessList.RemoveFrom(to);
            }

            mode = lostGroup is null ? mode : ForAnotherGroup(mode);
        }

        if (mode != File.GetUnixFileMode(to))
        {
            File.SetUnixFileMode(to, mode);
        }
    }

    /// <summary>Without this, a script run as root would take a service's own file away from it.</summary>
    /// <returns>The owner and the group that the writer may not give the file to.</returns>
    private static (int? Owner, int? Group) CopyOwner(UnixStatus old, SafeFileHandle to)
    {
        int descriptor = (int)to.DangerousGetHandle();
        if (fchown(descriptor, old.Owner, old.Group) == 0)
        {
            return default;
        }

        // Only root may give a file away, but any member may give it to a group.
        _ = fchown(descriptor, Unchanged, old.Group);
        var now = UnixStatus.Of(to);
        return (now.Owner == old.Owner ? null : old.Owner, now.Group == old.Group ? null : old.Group);
    }

    /// <summary>Users move between the group and the others, so both get only what both had.</summary>
    private static UnixFileMode ForAnotherGroup(UnixFileMode mode)
    {
        const int GroupAndOthers = 0b111_111;
        int both = (int)mode & ((int)mode >> 3) & 0b111;
        return (UnixFileMode)(((int)mode & ~GroupAndOthers) | (both << 3) | both);
    }

    [DllImport("libc")]
    private static extern int fchown(int descriptor, int owner, int group);
}
