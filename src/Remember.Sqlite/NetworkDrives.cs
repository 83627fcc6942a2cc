using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>Tells whether another machine, or the host of a virtual one, may be using a file too.</summary>
internal static class NetworkDrives
{
    private const string Mounts = "/proc/self/mountinfo";

    private static readonly string[] SharedTypes =
    [
        "9p", "afs", "beegfs", "ceph", "cifs", "coda", "drvfs", "fuse", "gfs2", "gpfs", "lustre", "ncpfs", "nfs", "nfs4",
        "macfuse", "ocfs2", "osxfuse", "prl_fs", "pvfs2", "smb3", "smbfs", "vboxsf", "virtiofs", "vmhgfs",
    ];

    public static bool Hold(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return WindowsDrive(path) is not { } drive || (drive != "" && IsNetworkDrive(drive));
        }

        // On Linux, .NET takes ecryptfs and NTFS disks for network drives, and does not know virtiofs.
        return OperatingSystem.IsLinux() && File.Exists(Mounts) && FileIdentity.Of(path) is { } file
            ? IsShared(File.ReadLines(Mounts), file.Device)
            : IsNetworkDrive(path);
    }

    /// <summary>The drive that a path is on, nothing for a volume that has no letter, or null for a share.</summary>
    internal static string? WindowsDrive(string path) => path switch
    {
        ['\\', '\\', '?' or '.', '\\', _, ':', ..] => path[4..6],
        ['\\', '\\', '?' or '.', '\\', ..] when path[4..].StartsWith("Volume{", StringComparison.OrdinalIgnoreCase) => "",
        ['\\', '\\', ..] => null,
        _ => path[..2],
    };

    /// <summary>Any FUSE program may be a client of a server, as sshfs is, except those for disks and for containers.</summary>
    /// <param name="mounts">Lines such as "36 25 0:53 / /mnt rw shared:1 - fuse.sshfs host:/ rw".</param>
    internal static bool IsShared(IEnumerable<string> mounts, long device)
    {
        string number = $"{device >> 32}:{(uint)device}";
        return mounts.Select(line => line.Split(' '))
            .Where(fields => fields[2] == number)
            .Select(fields => fields[Array.IndexOf(fields, "-") + 1])
            .Any(type => type != "fuse.fuse-overlayfs" && SharedTypes.Contains(type.Split('.')[0]));
    }

    private static bool IsNetworkDrive(string path) => new DriveInfo(path) is var drive
        && (drive.DriveType == DriveType.Network || (OperatingSystem.IsMacOS() && SharedTypes.Contains(drive.DriveFormat)));
}
