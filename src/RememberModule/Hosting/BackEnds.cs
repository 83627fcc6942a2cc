using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace RememberModule.Hosting;

/// <summary>
/// Loads the brains that need a package, each on first use, where neither they nor their packages can meet another
/// module's versions.
/// </summary>
internal sealed class BackEnds() : AssemblyLoadContext("RememberModule")
{
    private static readonly BackEnds Context = new();

    private readonly string _folder = Path.Join(Path.GetDirectoryName(typeof(BackEnds).Assembly.Location), "brains");

    /// <summary>Makes an instance of a type, whose namespace is the name of its assembly.</summary>
    public static T Create<T>(string typeName, params object[] arguments)
    {
        var assembly = Context.LoadFromAssemblyName(new AssemblyName(typeName[..typeName.LastIndexOf('.')]));
        var constructor = assembly.GetType(typeName, throwOnError: true)!.GetConstructors()[0];
        return (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Join(_folder, assemblyName.Name + ".dll");
        return assemblyName.Name == "Remember.Core" ? typeof(Store).Assembly : File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        (string system, string file) =
            OperatingSystem.IsWindows() ? ("win", $"{unmanagedDllName}.dll")
            : OperatingSystem.IsMacOS() ? ("osx", $"lib{unmanagedDllName}.dylib")
            : (IsMusl() ? "linux-musl" : "linux", $"lib{unmanagedDllName}.so");
        string processor = RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? "x64"
            : RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
        string path = Path.Join(_folder, "native", $"{system}-{processor}", file);
        return File.Exists(path) ? LoadUnmanagedDllFromPath(path) : 0;
    }

    /// <summary>A runtime that Alpine built itself names the distribution rather than the C library.</summary>
    private static bool IsMusl() => RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal)
        || RuntimeInformation.RuntimeIdentifier.StartsWith("alpine", StringComparison.Ordinal);
}
