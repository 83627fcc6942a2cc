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
        if (assemblyName.Name == "Remember.Core")
        {
            return typeof(Store).Assembly;
        }

        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        var (system, file) = Native(unmanagedDllName);
        string processor = RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? "x64"
            : RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
        string path = Path.Join(_folder, "native", $"{system}-{processor}", file);
        return File.Exists(path) ? LoadUnmanagedDllFromPath(path) : 0;
    }

    /// <summary>The name of this operating system among the native folders, and that of a library's file on it.</summary>
    private static (string System, string File) Native(string library)
    {
        if (OperatingSystem.IsWindows())
        {
            return ("win", $"{library}.dll");
        }

        return OperatingSystem.IsMacOS()
            ? ("osx", $"lib{library}.dylib")
            : (IsMusl() ? "linux-musl" : "linux", $"lib{library}.so");
    }

    /// <summary>A runtime that Alpine built itself names the distribution rather than the C library.</summary>
    private static bool IsMusl() => RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal)
        || RuntimeInformation.RuntimeIdentifier.StartsWith("alpine", StringComparison.Ordinal);
}
