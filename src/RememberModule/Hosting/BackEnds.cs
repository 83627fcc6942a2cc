using System.Reflection;
using System.Runtime.Loader;
using Remember.Loader;

namespace RememberModule.Hosting;

/// <summary>
/// Loads the brains that need a package, each on first use, where neither they nor their packages can meet another
/// module's versions.
/// </summary>
internal sealed class BackEnds() : AssemblyLoadContext("RememberModule")
{
    private static readonly BackEnds Context = new();

    private readonly string _folder = Path.Join(ModuleLoader.Bin, "brains");

    /// <summary>Makes an instance of a type, whose namespace is the name of its assembly.</summary>
    public static T Create<T>(string typeName, params object[] arguments)
    {
        var assembly = Context.LoadFromAssemblyName(new AssemblyName(typeName[..typeName.LastIndexOf('.')]));
        var constructor = assembly.GetType(typeName, throwOnError: true)!.GetConstructors()[0];
        return (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        if (assemblyName.Name == "Remember.Core")
        {
            return typeof(Store).Assembly;
        }

        string file = assemblyName.Name + ".dll";
        return File.Exists(Path.Join(_folder, file)) ? ModuleLoader.Load(this, _folder, file) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        string file = OperatingSystem.IsWindows() ? $"{unmanagedDllName}.dll"
            : OperatingSystem.IsMacOS() ? $"lib{unmanagedDllName}.dylib" : $"lib{unmanagedDllName}.so";
        string path = Path.Join(_folder, "native", ModuleLoader.Platform, file);
        return File.Exists(path) ? LoadUnmanagedDllFromPath(path) : 0;
    }
}
