using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Remember.Core.Files;

/// <summary>Tells whether a file can be trusted to speak for the whole machine.</summary>
internal static class Ownership
{
    /// <summary>Whether root owns it or, on Windows, the administrators, the system or this user while elevated.</summary>
    public static bool IsOfAdministrator(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return IsOfWindowsAdministrator(path);
        }

        // On macOS the owner is the fifth word of what stat gives.
        int[] status = new int[64];
        return OperatingSystem.IsMacOS()
            ? stat64(Unix.Name(path), status) == 0 && status[4] == 0
            : LinuxStatus.Of(path) is { Owner: 0 };
    }

    [SupportedOSPlatform("windows")]
    private static bool IsOfWindowsAdministrator(string path)
    {
        using var user = WindowsIdentity.GetCurrent();
        var access = new FileInfo(path).GetAccessControl(AccessControlSections.Owner);
        return access.GetOwner(typeof(SecurityIdentifier)) is SecurityIdentifier owner
            && (owner.IsWellKnown(WellKnownSidType.BuiltinAdministratorsSid) || owner.IsWellKnown(WellKnownSidType.LocalSystemSid)
                || (owner == user.User && Environment.IsPrivilegedProcess));
    }

    [DllImport("libc")]
    private static extern int stat64(byte[] path, [Out] int[] status);
}
