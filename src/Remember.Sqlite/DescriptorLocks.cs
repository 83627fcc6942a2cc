using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Remember.Sqlite;

/// <summary>
/// Makes our copy of SQLite take Linux's open-file-description locks. Its usual POSIX locks belong to the process, which loses
/// them all when it closes any handle to the file, as Get-FileHash does. These belong to one descriptor, and still exclude
/// the POSIX locks of every other SQLite.
/// </summary>
internal static unsafe class DescriptorLocks
{
    // F_OFD_GETLK. F_OFD_SETLK and F_OFD_SETLKW follow it, as F_SETLK and F_SETLKW follow F_GETLK.
    private const int GetDescriptorLock = 36;

    private static delegate* unmanaged<int, int, FileLock*, int> s_fcntl;
    private static delegate* unmanaged<int, long*, int> s_fstat;

    /// <summary>Whether this process may open and close a store's files without harm to our locks.</summary>
    public static bool AreInUse { get; private set; }

    private static int GetProcessLock => Environment.Is64BitProcess ? 5 : 12;

    /// <summary>To be called before the first connection opens.</summary>
    public static void Install()
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        var system = sqlite3_vfs_find(null);
        fixed (byte* fcntl = "fcntl"u8, fstat = "fstat"u8)
        {
            s_fcntl = (delegate* unmanaged<int, int, FileLock*, int>)system->GetSystemCall(system, fcntl);
            s_fstat = (delegate* unmanaged<int, long*, int>)system->GetSystemCall(system, fstat);
            if (KernelHasThem())
            {
                _ = system->SetSystemCall(system, fcntl, (delegate* unmanaged<int, int, FileLock*, int>)&Control);
                _ = system->SetSystemCall(system, fstat, (delegate* unmanaged<int, long*, int>)&Status);
                AreInUse = true;
            }
        }
    }

    private static bool KernelHasThem()
    {
        using var any = File.OpenHandle("/dev/null", share: FileShare.ReadWrite);
        FileLock question = default;
        return s_fcntl((int)any.DangerousGetHandle(), GetDescriptorLock, &question) == 0;
    }

    // SQLite reads errno after each of these two, so they call nothing after the system.
    [UnmanagedCallersOnly]
    private static int Control(int descriptor, int command, FileLock* argument)
    {
        if (command - GetProcessLock is >= 0 and <= 2 and var offset)
        {
            command = GetDescriptorLock + offset;
            argument->Process = 0;
        }

        return s_fcntl(descriptor, command, argument);
    }

    /// <summary>
    /// Connections that find the same device and inode share one set of locks, which any of them may release. With the
    /// descriptor as its device, the first field of the status, each connection keeps its own, as a process would.
    /// </summary>
    [UnmanagedCallersOnly]
    private static int Status(int descriptor, long* status)
    {
        int result = s_fstat(descriptor, status);
        status[0] = descriptor;
        return result;
    }

    [DllImport(DatabaseHandle.Library)]
    private static extern FileSystem* sqlite3_vfs_find(byte* name);

    /// <summary>struct flock, with 64-bit offsets.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 32)]
    private struct FileLock
    {
        [FieldOffset(24)]
        public int Process;
    }

    /// <summary>struct sqlite3_vfs, as far as it is needed.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct FileSystem
    {
        public fixed int Numbers[3];
        public SixteenPointers Others;
        public delegate* unmanaged<FileSystem*, byte*, void*, int> SetSystemCall;
        public delegate* unmanaged<FileSystem*, byte*, void*> GetSystemCall;
    }

    [InlineArray(16)]
    private struct SixteenPointers
    {
        private nint _first;
    }
}
