using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Remember.Core.Files;

/// <summary>What a safe rename needs on Windows.</summary>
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
}
