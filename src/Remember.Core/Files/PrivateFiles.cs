using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>Makes files and folders that only their owner can read. On Windows they take their folder's permissions.</summary>
internal static class PrivateFiles
{
    public const FileShare AnySharing = FileShare.ReadWrite | FileShare.Delete;

    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>How to open a file for writing, unbuffered and shared with nobody.</summary>
    public static FileStreamOptions Options(FileMode mode, FileOptions extra = FileOptions.None)
    {
        var options = new FileStreamOptions
        {
            Mode = mode,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            Options = extra,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = ReadWrite;
        }

        return options;
    }

    /// <summary>The path of a file that exists beside another only while that is being written.</summary>
    public static string Beside(string file, string purpose) =>
        Path.Join(Path.GetDirectoryName(file), $".{Path.GetFileName(file)}.remember-{purpose}");

    /// <summary>Opens a file that lies beside a store. Whoever may write the folder could have put a link there.</summary>
    public static SafeFileHandle OpenBeside(string path, FileAccess access, FileShare share = AnySharing) =>
        !OperatingSystem.IsWindows() ? Unix.OpenWithoutLinks(path, access)
        : IsLink(path) ? throw new IOException(Unix.IsALink(path))
        : File.OpenHandle(path, FileMode.Open, access, share);

    public static bool IsLink(string path) =>
        new FileInfo(path) is { Exists: true } file && file.Attributes.HasFlag(FileAttributes.ReparsePoint);

    /// <summary>The bytes in a file, or 0 if there is none. It does not follow a link.</summary>
    public static long Length(string file) => new FileInfo(file) is { Exists: true } found ? found.Length : 0;

    /// <summary>Deletes a file that does no harm if it stays, since the next writer tries again.</summary>
    public static void TryDelete(string file)
    {
        try
        {
            File.Delete(file);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            // It stays.
        }
    }

    public static void CreateFolderFor(string file)
    {
        string folder = Path.GetDirectoryName(file)!;
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(folder);
        }
        else
        {
            Directory.CreateDirectory(folder, ReadWrite | UnixFileMode.UserExecute);
        }
    }

    /// <summary>The file that a path finally leads to, through links in any part of it, so that all who share it agree.</summary>
    public static string RealPath(string path)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        try
        {
            var entry = new FileInfo(Path.Join(RealPath(folder), Path.GetFileName(path)));
            return entry.LinkTarget is null
                ? entry.FullName
                : RealPath(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnRead(path, error);
        }
    }
}
