using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>Makes files and folders that only their owner can read. On Windows they take their folder's permissions.</summary>
internal static class PrivateFiles
{
    public const FileShare AnySharing = FileShare.ReadWrite | FileShare.Delete;

    private const UnixFileMode ReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>Makes a file where none is, and opens it unbuffered.</summary>
    public static FileStream Create(string path, FileShare share = FileShare.None, FileOptions extra = FileOptions.None)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = share,
            Options = extra,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = ReadWrite;
        }

        return new FileStream(path, options);
    }

    /// <summary>Gives a new file the owner and the permissions of another, if that exists.</summary>
    public static void CopyPermissions(string model, FileStream file)
    {
        if (OperatingSystem.IsWindows() && File.Exists(model))
        {
            Windows.CopyAccessList(model, file.Name);
        }

        UnixPermissions.Copy(model, file.SafeFileHandle);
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

    /// <summary>Unlike <see cref="File.Exists"/>, it takes neither a folder nor a file out of reach for a missing file.</summary>
    public static bool Exists(string path)
    {
        const FileAttributes Missing = (FileAttributes)(-1);
        try
        {
            var attributes = new FileInfo(path).Attributes;
            return attributes != Missing && (attributes & FileAttributes.Directory) != 0
                ? throw Errors.StoreUnavailable(path, "it is a folder. Give the path of a file.")
                : attributes != Missing;
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnRead(path, error);
        }
    }

    /// <summary>Whether a file can be trusted to speak for the whole machine.</summary>
    public static bool IsOfAdministrator(string path) =>
        OperatingSystem.IsWindows() ? Windows.IsOfAdministrator(path) : UnixStatus.Of(path) is { Owner: 0 };

    /// <summary>The bytes in a file, or 0 if there is none. It does not follow a link.</summary>
    public static long Length(string file) => new FileInfo(file) is { Exists: true } found ? found.Length : 0;

    /// <summary>Deletes a file that does no harm if it stays, since the next writer tries again.</summary>
    public static void TryDelete(string file) => FileFaults.Try(() => File.Delete(file));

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
