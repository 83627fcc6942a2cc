using System.Collections.Concurrent;
using System.Reflection;

namespace RememberModule.Hosting;

/// <summary>
/// Finds the private members of PowerShell that a few features need. If a later PowerShell lacks one, the next command warns
/// once, and says what no longer works.
/// </summary>
/// <param name="consequence">What happens without them.</param>
internal sealed class PrivateMembers(string consequence)
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static ConcurrentQueue<string>? s_unreported;

    /// <summary>Whether all that has been asked for was found.</summary>
    public bool AreThere { get; private set; } = true;

    public static void WarnOfMissing(ICaller caller)
    {
        while (s_unreported?.TryDequeue(out string? warning) == true)
        {
            caller.Warn(warning);
        }
    }

    public Type? Type(string name) => Found(typeof(PSCmdlet).Assembly.GetType($"System.Management.Automation.{name}"), name);

    public PropertyInfo? Property(Type? owner, string name) => Found(owner?.GetProperty(name, Any), name);

    public FieldInfo? Field(Type? owner, string name) => Found(owner?.GetField(name, Any), name);

    public MethodInfo? Method(Type? owner, string name) => Found(owner?.GetMethod(name, Any), name);

    public ConstructorInfo? Constructor(Type? owner, Type parameter) =>
        Found(owner?.GetConstructor(Any & ~BindingFlags.Static, [parameter]), $"{owner?.Name}({parameter.Name})");

    private T? Found<T>(T? member, string name)
    {
        if (member is null && AreThere)
        {
            AreThere = false;
            LazyInitializer.EnsureInitialized(ref s_unreported).Enqueue(
                $"This version of PowerShell lacks {name}, so {consequence}. Look for a newer RememberModule.");
        }

        return member;
    }
}
