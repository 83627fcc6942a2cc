using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>What Linux's statx says of a file. Unlike stat, it has one layout on every processor.</summary>
[StructLayout(LayoutKind.Explicit, Size = 256)]
internal readonly struct LinuxStatus
{
    private const int WorkingFolder = -100, EmptyPath = 0x1000, MountRoot = 0x2000;
    private const int WantMode = 0x2, WantOwners = 0x18, WantInode = 0x100, WantBirth = 0x800;

    [FieldOffset(20)]
    public readonly int Owner;

    [FieldOffset(24)]
    public readonly int Group;

    [FieldOffset(32)]
    public readonly long Inode;

    private static bool s_isMissing = !OperatingSystem.IsLinux();

    [FieldOffset(0)]
    private readonly int _known;

    [FieldOffset(8)]
    private readonly long _attributes;

    [FieldOffset(28)]
    private readonly ushort _mode;

    [FieldOffset(80)]
    private readonly long _birthSeconds;

    [FieldOffset(88)]
    private readonly uint _birthNanoseconds;

    [FieldOffset(136)]
    private readonly uint _deviceMajor;

    [FieldOffset(140)]
    private readonly uint _deviceMinor;

    /// <summary>True on other systems, and once a C library has proved too old.</summary>
    public static bool IsMissing => s_isMissing;

    public long Device => ((long)_deviceMajor << 32) | _deviceMinor;

    /// <summary>In nanoseconds, or 0 where the file system does not record it.</summary>
    public long Born => (_known & WantBirth) == 0 ? 0 : (_birthSeconds * 1_000_000_000) + _birthNanoseconds;

    public bool IsMountPoint => (_attributes & MountRoot) != 0;

    public bool IsSticky => ((UnixFileMode)_mode & UnixFileMode.StickyBit) != 0;

    /// <summary>Follows links, and does not open the file. Null if it cannot be reached, or if <see cref="IsMissing"/>.</summary>
    public static LinuxStatus? Of(string path) => Ask(WorkingFolder, path, 0);

    public static LinuxStatus? Of(SafeFileHandle file) => Ask((int)file.DangerousGetHandle(), "", EmptyPath);

    private static LinuxStatus? Ask(int start, string path, int flags)
    {
        const int Wanted = WantMode | WantOwners | WantInode | WantBirth;
        try
        {
            return !s_isMissing && statx(start, Unix.Name(path), flags, Wanted, out var status) == 0 ? status : null;
        }
        catch (EntryPointNotFoundException)
        {
            s_isMissing = true;
            return null;
        }
    }

    [DllImport("libc")]
    private static extern int statx(int start, byte[] path, int flags, int mask, out LinuxStatus status);
}
