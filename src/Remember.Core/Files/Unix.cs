using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>What a lock and a safe rename need on Unix, and .NET does not offer.</summary>
internal static class Unix
{
    /// <summary>Locks a file until it is closed, or throws.</summary>
    public static void Lock(SafeFileHandle file, bool shared = false)
    {
        const int Shared = 1, Exclusive = 2, DoNotWait = 4;
        if (flock((int)file.DangerousGetHandle(), (shared ? Shared : Exclusive) | DoNotWait) != 0)
        {
            throw LastError("its file system does not lock files, so writers could lose each other's changes");
        }
    }

    /// <summary>Throws if a rename onto the file is sure to fail, although the file and its folder may be written.</summary>
    public static void RequireReplaceable(string path)
    {
        if (LinuxStatus.Of(path) is not { } file)
        {
            return;
        }

        if (file.IsMountPoint)
        {
            throw new IOException("it is a mount point, which cannot be replaced. Mount its folder instead");
        }

        int user = geteuid();
        if (user != 0 && user != file.Owner && LinuxStatus.Of(Path.GetDirectoryName(path)!) is { IsSticky: true } folder
            && user != folder.Owner)
        {
            throw new IOException("its folder has the sticky bit, so only the file's owner may replace it");
        }
    }

    public static void Rename(string from, string to)
    {
        File.Move(from, to, overwrite: true);
        FlushFolder(Path.GetDirectoryName(to)!);
    }

    /// <summary>A path as the C library takes it.</summary>
    public static byte[] Name(string path) => Encoding.UTF8.GetBytes($"{path}\0");

    /// <summary>The error of the last call, with its number where <see cref="FileFaults"/> looks for it.</summary>
    public static IOException LastError(string meaning)
    {
        int number = Marshal.GetLastPInvokeError();
        return new IOException($"{meaning} ({Marshal.GetPInvokeErrorMessage(number)})", number);
    }

    /// <summary>Makes a rename outlast a power cut. Some file systems cannot, and the rename is done either way.</summary>
    public static void FlushFolder(string folder)
    {
        // On macOS, fsync leaves the data in the drive's own cache.
        const int FullSync = 51;
        if (!OperatingSystem.IsWindows() && open(Name(folder), 0) is >= 0 and int descriptor)
        {
            if (!OperatingSystem.IsMacOS() || fcntl(descriptor, FullSync) != 0)
            {
                _ = fsync(descriptor);
            }

            _ = close(descriptor);
        }
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int flock(int descriptor, int operation);

    [DllImport("libc")]
    private static extern int geteuid();

    [DllImport("libc")]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int fcntl(int descriptor, int command);

    [DllImport("libc")]
    private static extern int fsync(int descriptor);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
