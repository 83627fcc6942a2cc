using System.Management.Automation;
using System.Management.Automation.Provider;
using Remember.Loader;
using RememberModule;
using RememberModule.Provider;

namespace Remember.Root;

/// <summary>
/// Declares the provider in the manifest's RootModule. In a nested module, it would be removed together with any module that
/// imports ours. RememberModule.dll cannot be the root, because PowerShell loads that file before ModuleLoader can run.
/// </summary>
[CmdletProvider("Remember", ProviderCapabilities.ShouldProcess | ProviderCapabilities.Filter)]
[OutputType(typeof(MemoryEntry), ProviderCmdlet = "Get-ChildItem")]
[OutputType(typeof(MemoryEntry), ProviderCmdlet = "Get-Item")]
public sealed class RootProvider : RememberProvider, IModuleAssemblyInitializer
{
    /// <summary>This file is the module's Path, which scripts import in a job. That must give them the whole module.</summary>
    void IModuleAssemblyInitializer.OnImport()
    {
        if (!ModuleLoader.IsImporting)
        {
            ImportManifest();
        }

        ModuleLoader.IsImporting = false;
    }

    private static void ImportManifest()
    {
        ModuleLoader.IsImporting = true;
        using var shell = PowerShell.Create(RunspaceMode.CurrentRunspace);
        shell.AddCommand("Import-Module").AddArgument(Path.Join(ModuleLoader.Bin, "..", "RememberModule.psd1")).Invoke();
    }
}
