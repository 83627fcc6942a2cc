using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>What is needed of files on Windows, and .NET does not offer.</summary>
[SupportedOSPlatform("windows")]
internal static class Windows
{
    /// <summary>
    /// <see cref="File.Replace(string, string, string?)"/> would keep the list too, but it takes several steps, and between
    /// them a reader finds no file.
    /// </summary>
    public static void CopyAccessList(string from, string to)
    {
        // A list that is only inherited comes with the folder, where setting one may well not be allowed.
        var original = new FileInfo(from).GetAccessControl(AccessControlSections.Access);
        if (original.AreAccessRulesProtected || original.GetAccessRules(true, false, typeof(SecurityIdentifier)).Count > 0)
        {
            var copy = new FileSecurity();
            copy.SetSecurityDescriptorBinaryForm(original.GetSecurityDescriptorBinaryForm(), AccessControlSections.Access);
            new FileInfo(to).SetAccessControl(copy);
        }
    }

    /// <summary>
    /// Opens a file with all the rights that replacing it takes, and shares it with nobody. That fails whenever a rename
    /// would: while a program has it open, or if it may not be deleted. Null if there is no such file.
    /// </summary>
    public static SafeFileHandle? OpenAlone(string path)
    {
        const int ReadWriteAndDelete = unchecked((int)0xC001_0000), FileNotFound = 2;
        var file = Open(path, ReadWriteAndDelete, FileShare.None);
        return !file.IsInvalid ? file : Marshal.GetLastPInvokeError() == FileNotFound ? null : throw LastError();
    }

    /// <summary>Null if the file cannot be reached.</summary>
    public static FileIdentity? IdentityOf(string path)
    {
        const int NoAccess = 0, Volume = 7, IdHigh = 11, IdLow = 12;
        using var file = Open(path, NoAccess, FileShare.ReadWrite | FileShare.Delete);
        uint[] status = new uint[13];
        return !file.IsInvalid && GetFileInformationByHandle(file, status)
            ? new(status[Volume], ((long)status[IdHigh] << 32) | status[IdLow])
            : null;
    }

    /// <summary>Whether the administrators own a file, or the system, or this user while elevated.</summary>
    public static bool IsOfAdministrator(string path)
    {
        using var user = WindowsIdentity.GetCurrent();
        var access = new FileInfo(path).GetAccessControl(AccessControlSections.Owner);
        return access.GetOwner(typeof(SecurityIdentifier)) is SecurityIdentifier owner
            && (owner.IsWellKnown(WellKnownSidType.BuiltinAdministratorsSid) || owner.IsWellKnown(WellKnownSidType.LocalSystemSid)
                || (owner == user.User && Environment.IsPrivilegedProcess));
    }

    /// <summary>Unlike <see cref="File.Move(string, string, bool)"/>, it asks that the rename be on the disk on return.</summary>
    public static void Rename(string from, string to)
    {
        const int ReplaceExisting = 1, WriteThrough = 8;
        if (!MoveFileExW(Name(from), Name(to), ReplaceExisting | WriteThrough))
        {
            throw LastError();
        }
    }

    /// <summary>Opens a file with rights that .NET cannot ask for. The handle is invalid if that fails.</summary>
    private static SafeFileHandle Open(string path, int access, FileShare share) =>
        CreateFileW(Name(path), access, share, 0, FileMode.Open, 0, 0);

    /// <summary>A full path as the system takes it, however long.</summary>
    private static string Name(string path)
    {
        const int LongestPlainPath = 259;
        if (path.Length <= LongestPlainPath || path.StartsWith(@"\\?\", StringComparison.Ordinal))
        {
            return path;
        }

        return path.StartsWith(@"\\", StringComparison.Ordinal) ? $@"\\?\UNC{path[1..]}" : $@"\\?\{path}";
    }

    /// <summary>The error of the last call, of the type that .NET's own file methods would throw.</summary>
    private static Exception LastError()
    {
        const int AccessDenied = 5;
        int number = Marshal.GetLastPInvokeError(), result = Marshal.GetHRForLastWin32Error();
        string message = Marshal.GetPInvokeErrorMessage(number);
        return number == AccessDenied ? new UnauthorizedAccessException(message) : new IOException(message, result);
    }

    [DllImport("kernel32", CharSet = CharSet.Unicode, SetLastError = true)]
    private static extern SafeFileHandle CreateFileW(
        string path, int access, FileShare share, nint security, FileMode mode, int flags, nint template);

    [DllImport("kernel32", CharSet = CharSet.Unicode, SetLastError = true)]
    private static extern bool MoveFileExW(string from, string to, int flags);

    [DllImport("kernel32")]
    private static extern bool GetFileInformationByHandle(SafeFileHandle file, [Out] uint[] status);
}
