using System.ComponentModel;
using System.Management.Automation;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Remember.Loader;

/// <summary>
/// Loads the copies of the module's assemblies that were precompiled for this machine. PowerShell runs it before it loads
/// the plain RememberModule.dll, and .NET then gives PowerShell the copy, since both come from one build.
/// It is public only so that PowerShell finds it.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ModuleLoader : IModuleAssemblyInitializer
{
    internal static readonly string Bin = Path.GetDirectoryName(typeof(ModuleLoader).Assembly.Location)!;

    /// <summary>The name of this machine's folders, such as linux-x64.</summary>
    internal static readonly string Platform = SystemName() + "-" + RuntimeInformation.ProcessArchitecture switch
    {
        Architecture.X64 => "x64",
        Architecture.Arm64 => "arm64",
        var other => other.ToString().ToLowerInvariant(),
    };

    /// <summary>Precompiled code is made for one major version of .NET.</summary>
    private static readonly string Precompiled = Path.Join(Bin, "precompiled", "net" + Environment.Version.ToString(2), Platform);

    /// <summary>Whether this thread is importing the manifest, and has not yet come to its root.</summary>
    [field: ThreadStatic]
    internal static bool IsImporting { get; set; }

    void IModuleAssemblyInitializer.OnImport()
    {
        IsImporting = true;
        Load(AssemblyLoadContext.Default, Bin, "Remember.Core.dll");
        Load(AssemblyLoadContext.Default, Bin, "RememberModule.dll");
    }

    /// <summary>Loads the precompiled copy of a file. If there is none, or it does not load, takes the folder's own.</summary>
    internal static Assembly Load(AssemblyLoadContext context, string folder, string file)
    {
        string copy = Path.Join(Precompiled, file), plain = Path.Join(folder, file);
        try
        {
            return context.LoadFromAssemblyPath(File.Exists(copy) ? copy : plain);
        }
        catch (Exception error) when (error is BadImageFormatException or IOException)
        {
            return context.LoadFromAssemblyPath(plain);
        }
    }

    private static string SystemName()
    {
        // A runtime that Alpine built itself names the distribution rather than the C library.
        string runtime = RuntimeInformation.RuntimeIdentifier;
        bool isMusl = runtime.Contains("musl") || runtime.StartsWith("alpine", StringComparison.Ordinal);
        return OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : isMusl ? "linux-musl" : "linux";
    }
}
