using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Remember.Core.Files;

/// <summary>Tells whether a file can be trusted to speak for the whole machine.</summary>
internal static class Ownership
{
    /// <summary>Whether root owns it or, on Windows, the administrators, the system or this user while elevated.</summary>
    public static bool IsOfAdministrator(string path) =>
        OperatingSystem.IsWindows() ? IsOfWindowsAdministrator(path) : UnixStatus.Of(path) is { Owner: 0 };

    [SupportedOSPlatform("windows")]
    private static bool IsOfWindowsAdministrator(string path)
    {
        using var user = WindowsIdentity.GetCurrent();
        var access = new FileInfo(path).GetAccessControl(AccessControlSections.Owner);
        return access.GetOwner(typeof(SecurityIdentifier)) is SecurityIdentifier owner
            && (owner.IsWellKnown(WellKnownSidType.BuiltinAdministratorsSid) || owner.IsWellKnown(WellKnownSidType.LocalSystemSid)
                || (owner == user.User && Environment.IsPrivilegedProcess));
    }
}
