using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>What Unix says of a file.</summary>
/// <param name="Names">How many hard links it has, or 1 where that is not known.</param>
/// <param name="IsMountPoint">False where that is not known.</param>
internal sealed record UnixStatus(
    FileIdentity Identity, int Owner, int Group, UnixFileMode Mode, int Names = 1, bool IsMountPoint = false)
{
    private const int WorkingFolder = -100, EmptyPath = 0x1000;

    private static bool s_hasStatx = OperatingSystem.IsLinux();

    /// <summary>Follows links, and does not open the file. Null if it cannot be reached.</summary>
    public static UnixStatus? Of(string path) => ByStatx(WorkingFolder, path, 0)
        ?? (SystemNative_Stat(Unix.Name(path), out var status) == 0 ? status.ToStatus() : null);

    public static UnixStatus Of(SafeFileHandle file) => ByStatx((int)file.DangerousGetHandle(), "", EmptyPath)
        ?? (SystemNative_FStat(file, out var status) == 0 ? status.ToStatus() : throw Unix.LastError("it cannot be identified"));

    private static UnixStatus? ByStatx(int start, string path, int flags)
    {
        const int ModeLinksOwnersInodeAndBirth = 0x91E;
        try
        {
            return s_hasStatx && statx(start, Unix.Name(path), flags, ModeLinksOwnersInodeAndBirth, out var status) == 0
                ? status.ToStatus()
                : null;
        }
        catch (EntryPointNotFoundException)
        {
            s_hasStatx = false;
            return null;
        }
    }

    [DllImport("libc")]
    private static extern int statx(int start, byte[] path, int flags, int mask, out Statx status);

    // The C library's stat has another name and layout on each system. .NET's own wrapper has one.
    [DllImport("libSystem.Native")]
    private static extern int SystemNative_Stat(byte[] path, out Stat status);

    [DllImport("libSystem.Native", SetLastError = true)]
    private static extern int SystemNative_FStat(SafeFileHandle file, out Stat status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct Statx
    {
        private const int HasBirth = 0x800, MountRoot = 0x2000;

        [FieldOffset(0)] private readonly int _known;
        [FieldOffset(8)] private readonly long _attributes;
        [FieldOffset(16)] private readonly int _names;
        [FieldOffset(20)] private readonly int _owner;
        [FieldOffset(24)] private readonly int _group;
        [FieldOffset(28)] private readonly ushort _mode;
        [FieldOffset(32)] private readonly long _inode;
        [FieldOffset(80)] private readonly long _birthSeconds;
        [FieldOffset(88)] private readonly uint _birthNanoseconds;
        [FieldOffset(136)] private readonly uint _major;
        [FieldOffset(140)] private readonly uint _minor;

        private long Born => (_known & HasBirth) == 0 ? 0 : (_birthSeconds * 1_000_000_000) + _birthNanoseconds;

        public UnixStatus ToStatus() => new(
            new(((long)_major << 32) | _minor, _inode, Born),
            _owner, _group, (UnixFileMode)_mode, _names, (_attributes & MountRoot) != 0);
    }

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct Stat
    {
        [FieldOffset(4)] private readonly int _mode;
        [FieldOffset(8)] private readonly int _owner;
        [FieldOffset(12)] private readonly int _group;
        [FieldOffset(88)] private readonly long _device;
        [FieldOffset(104)] private readonly long _inode;

        /// <summary>Linux mixes the bits of the major and the minor number.</summary>
        private long Device => (((_device >> 8) & 0xFFF) << 32) | (_device & 0xFF) | ((_device >> 12) & 0xFFFFFF00);

        public UnixStatus ToStatus() => new(new(Device, _inode), _owner, _group, (UnixFileMode)_mode);
    }
}
