using System.Reflection;

namespace RememberModule.Hosting;

/// <summary>Finds the private members of PowerShell that a feature needs, and refuses the feature if one is missing.</summary>
/// <param name="purpose">What they are for, as in "it cannot ...".</param>
internal sealed class PrivateMembers(string purpose)
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private string? _missing;

    /// <summary>Whether all that has been asked for was found.</summary>
    public bool AreThere => _missing is null;

    public void Require()
    {
        if (_missing is not null)
        {
            throw new MemoryException(
                ErrorId.UnsupportedPowerShell,
                $"This version of PowerShell lacks {_missing}, so RememberModule cannot {purpose}. Nothing was changed. "
                + "Look for a newer RememberModule.");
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
        _missing ??= member is null ? name : null;
        return member;
    }
}
