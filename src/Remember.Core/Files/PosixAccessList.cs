using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>
/// The list that setfacl gives a file. With a list, the group's bits in the mode are only the most that an entry may grant,
/// so copying the mode alone would grant that much to the whole group.
/// </summary>
[SupportedOSPlatform("linux")]
internal sealed class PosixAccessList
{
    private const int HeaderSize = 4, LargestSize = 64 * 1024;
    private const ushort Owner = 0x01, NamedUser = 0x02, OwningGroup = 0x04, NamedGroup = 0x08, Others = 0x20;

    private static readonly byte[] Attribute = Unix.Name("system.posix_acl_access");

    private readonly byte[] _header;
    private readonly List<Entry> _entries;

    private PosixAccessList(ReadOnlySpan<byte> stored) =>
        (_header, _entries) = (stored[..HeaderSize].ToArray(), [.. MemoryMarshal.Cast<byte, Entry>(stored[HeaderSize..])]);

    /// <summary>Null if the file has only a mode.</summary>
    public static PosixAccessList? Of(string path)
    {
        if (getxattr(Unix.Name(path), Attribute, null, 0) <= 0)
        {
            return null;
        }

        byte[] stored = new byte[LargestSize];
        return getxattr(Unix.Name(path), Attribute, stored, stored.Length) is >= HeaderSize and var size
            ? new PosixAccessList(stored.AsSpan(0, (int)size))
            : throw Unix.LastError("its access list cannot be read");
    }

    /// <summary>A new file gets its folder's default list, which the file that it replaces may not have had.</summary>
    public static void RemoveFrom(SafeFileHandle file)
    {
        int descriptor = (int)file.DangerousGetHandle();
        if (fgetxattr(descriptor, Attribute, null, 0) > 0 && fremovexattr(descriptor, Attribute) != 0)
        {
            throw Unix.LastError("its folder's access list cannot be taken off it");
        }
    }

    /// <summary>When a file passes to another owner or group, the old ones keep their rights in named entries.</summary>
    public void HandOver(int? lostOwner, int? lostGroup)
    {
        if (lostOwner is { } user)
        {
            Put(new Entry(NamedUser, First(Owner).Rights, user));
        }

        if (lostGroup is { } group)
        {
            var owning = First(OwningGroup);
            int named = _entries.Find(entry => (entry.Kind, entry.Id) == (NamedGroup, group)).Rights;
            Put(new Entry(NamedGroup, (ushort)(owning.Rights | named), group));
            Put(owning with { Rights = (ushort)(owning.Rights & First(Others).Rights) });
        }
    }

    public void ApplyTo(SafeFileHandle file)
    {
        Entry[] sorted = [.. _entries.OrderBy(entry => (entry.Kind, (uint)entry.Id))];
        byte[] stored = [.. _header, .. MemoryMarshal.AsBytes(sorted.AsSpan())];
        if (fsetxattr((int)file.DangerousGetHandle(), Attribute, stored, stored.Length, 0) != 0)
        {
            throw Unix.LastError("its access list cannot be kept");
        }
    }

    private Entry First(ushort kind) => _entries.Find(entry => entry.Kind == kind);

    private void Put(Entry added)
    {
        _entries.RemoveAll(entry => (entry.Kind, entry.Id) == (added.Kind, added.Id));
        _entries.Add(added);
    }

    [DllImport("libc", SetLastError = true)]
    private static extern nint getxattr(byte[] path, byte[] name, [Out] byte[]? value, nint size);

    [DllImport("libc")]
    private static extern nint fgetxattr(int descriptor, byte[] name, [Out] byte[]? value, nint size);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsetxattr(int descriptor, byte[] name, byte[] value, nint size, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int fremovexattr(int descriptor, byte[] name);

    private readonly record struct Entry(ushort Kind, ushort Rights, int Id);
}
