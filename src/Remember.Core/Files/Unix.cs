using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>What a lock and a safe rename need on Unix, and .NET does not offer.</summary>
internal static class Unix
{
    /// <summary>Locks a file until it is closed, or throws. On Windows, the way that it was opened does that.</summary>
    public static void Lock(SafeFileHandle file, bool shared = false)
    {
        const int Shared = 1, Exclusive = 2, DoNotWait = 4;
        if (!OperatingSystem.IsWindows() && flock((int)file.DangerousGetHandle(), (shared ? Shared : Exclusive) | DoNotWait) != 0)
        {
            throw LastError("its file system does not lock files, so writers could lose each other's changes");
        }
    }

    /// <summary>Throws if a rename onto the file is sure to fail, although the file and its folder may be written.</summary>
    public static void RequireReplaceable(string path)
    {
        if (OperatingSystem.IsWindows() || UnixStatus.Of(path) is not { } file)
        {
            return;
        }

        if (file.IsMountPoint)
        {
            throw new IOException("it is a mount point, which cannot be replaced. Mount its folder instead");
        }

        int user = geteuid();
        if (user != 0 && user != file.Owner && UnixStatus.Of(Path.GetDirectoryName(path)!) is { } folder
            && folder.Mode.HasFlag(UnixFileMode.StickyBit) && user != folder.Owner)
        {
            throw new IOException("its folder has the sticky bit, so only the file's owner may replace it");
        }
    }

    /// <summary>A path as the C library takes it.</summary>
    public static byte[] Name(string path) => Encoding.UTF8.GetBytes($"{path}\0");

    /// <summary>The error of the last call, with its number where <see cref="FileFaults"/> looks for it.</summary>
    public static IOException LastError(string meaning)
    {
        int number = Marshal.GetLastPInvokeError();
        return new IOException($"{meaning} ({Marshal.GetPInvokeErrorMessage(number)})", number);
    }

    /// <summary>Puts a file on the disk, or throws. On Unix, .NET's own flush ignores a failure.</summary>
    public static void Flush(SafeFileHandle file)
    {
        // On macOS, fsync leaves the data in the drive's own cache, and not every file system has the full flush.
        const int FullSync = 51, NotForThisFile = 22;
        int descriptor = (int)file.DangerousGetHandle();
        if (OperatingSystem.IsWindows())
        {
            RandomAccess.FlushToDisk(file);
        }
        else if ((!OperatingSystem.IsMacOS() || fcntl(descriptor, FullSync) != 0) && fsync(descriptor) != 0
            && Marshal.GetLastPInvokeError() != NotForThisFile)
        {
            throw LastError("the disk did not take it");
        }
    }

    /// <summary>Makes a rename outlast a power cut, or throws. A folder that this user may not read cannot be flushed.</summary>
    public static void FlushFolderOf(string file)
    {
        if (!OperatingSystem.IsWindows() && open(Name(Path.GetDirectoryName(file)!), 0) is >= 0 and int descriptor)
        {
            using var folder = new SafeFileHandle(descriptor, ownsHandle: true);
            Flush(folder);
        }
    }

    /// <summary>Opens a file that exists, and throws if it is a link.</summary>
    public static SafeFileHandle OpenWithoutLinks(string path, FileAccess access)
    {
        const int ReadWrite = 2, Missing = 2, Denied = 13;
        bool isArm = RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Arm64;
        var (noFollow, noWait, closeOnExec, isLink) =
            OperatingSystem.IsLinux() ? (isArm ? 0x8000 : 0x20000, 0x800, 0x80000, 40) : (0x100, 0x4, 0x1000000, 62);
        int descriptor = open(Name(path), (access == FileAccess.Read ? 0 : ReadWrite) | noFollow | noWait | closeOnExec);
        int error = descriptor < 0 ? Marshal.GetLastPInvokeError() : 0;
        var file = error == 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : null;
        if (error == isLink || (file is not null && UnixStatus.Of(file).Names > 1 && access != FileAccess.Read))
        {
            file?.Dispose();
            throw new IOException(IsALink(path));
        }

        return file ?? throw (error == Missing ? new FileNotFoundException(null, path)
            : error == Denied ? new UnauthorizedAccessException($"you have no permission on {path}")
            : LastError($"{path} cannot be opened"));
    }

    public static string IsALink(string path) => $"{path} is a link, and a file beside a store must not be. Delete it";

    [DllImport("libc", SetLastError = true)]
    private static extern int flock(int descriptor, int operation);

    [DllImport("libc")]
    private static extern int geteuid();

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc")]
    private static extern int fcntl(int descriptor, int command);

    [DllImport("libc", SetLastError = true)]
    private static extern int fsync(int descriptor);
}
