using System.Management.Automation.Provider;
using System.Reflection;

namespace RememberModule.Provider;

/// <summary>
/// Finds the cmdlet that a provider is working for. PowerShell keeps that to itself, yet makes the same call for
/// Clear-Content as for the first half of Set-Content, and only one of those may lose the old value.
/// </summary>
internal static class CallingCommand
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    private static readonly PropertyInfo? Context = typeof(CmdletProvider).GetProperty("Context", Hidden);
    private static readonly FieldInfo? Command = Context?.PropertyType.GetField("_command", Hidden);

    /// <summary>Null for <c>$Memory:name</c> and for calls from code, and if a later PowerShell keeps it elsewhere.</summary>
    public static PSCmdlet? Of(CmdletProvider provider) => Command?.GetValue(Context!.GetValue(provider)) as PSCmdlet;

    public static bool Is(this PSCmdlet command, string name) => command.MyInvocation.MyCommand.Name == name;

    /// <summary>The number given for a parameter, if any.</summary>
    public static int? Number(this PSCmdlet command, string parameter) =>
        command.MyInvocation.BoundParameters.TryGetValue(parameter, out object? given)
            ? (int)Math.Min(LanguagePrimitives.ConvertTo<long>(given), int.MaxValue)
            : null;
}
