namespace Remember.Core.Files;

/// <summary>Tells one file from another, whatever their names. Finding it out disturbs no lock on the file.</summary>
/// <param name="Device">The file system. On Linux the major number is in the upper half, and the minor in the lower.</param>
/// <param name="Number">The inode, or the Windows file id.</param>
/// <param name="Born">When it was made, where Linux records that, since a new file may get a deleted one's number.</param>
internal readonly record struct FileIdentity(long Device, long Number, long Born = 0)
{
    /// <summary>Whether both paths lead to one file that exists.</summary>
    public static bool Same(string path, string other) => Of(path) is { } identity && identity == Of(other)
        && (identity.Number != 0 || string.Equals(path, other, StringComparison.OrdinalIgnoreCase)); // Some shares give no ids.

    /// <summary>The file that a full path leads to, through any links, or null if it cannot be reached.</summary>
    public static FileIdentity? Of(string path) =>
        OperatingSystem.IsWindows() ? Windows.IdentityOf(path) : UnixStatus.Of(path)?.Identity;
}
