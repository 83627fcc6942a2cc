using System.Collections;
using System.Management.Automation.Runspaces;

namespace RememberModule.Provider;

// Remove-Module knows a module's provider by the path of its assembly, and so would leave that of a precompiled copy.
public sealed partial class RememberProvider : IModuleAssemblyCleanup
{
    void IModuleAssemblyCleanup.OnRemove(PSModuleInfo psModuleInfo)
    {
        var members = new PrivateMembers("Remove-Module leaves the drives");
        var state = members.Property(typeof(SessionState), "Internal");
        var providers = members.Property(state?.PropertyType, "Providers");
        var removeDrives = members.Method(typeof(InitialSessionState), "RemoveAllDrivesForProvider");
        object? global = state?.GetValue(new PSModuleInfo(linkToGlobal: true).SessionState);
        if (members.AreThere && providers!.GetValue(global) is IDictionary all
            && all[DrivePaths.ProviderName] is List<ProviderInfo> named
            && named.Find(provider => provider.ImplementingType == GetType()) is { } own)
        {
            removeDrives!.Invoke(null, [own, global]);
            named.Remove(own);
            if (named.Count == 0)
            {
                all.Remove(DrivePaths.ProviderName);
            }
        }
    }
}
