using System.Management.Automation.Provider;
using System.Reflection;

namespace RememberModule.Provider;

/// <summary>
/// Finds the cmdlet that a provider is working for. PowerShell keeps that to itself, yet makes the same call for
/// Clear-Content as for the first half of Set-Content, and only one of those may lose the old value. If a later
/// PowerShell renames these private members, Clear-Content is refused, and Set-Content still works.
/// </summary>
internal static class CallingCommand
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    private static readonly PropertyInfo? Context = typeof(CmdletProvider).GetProperty("Context", Hidden);
    private static readonly FieldInfo? Command = Context?.PropertyType.GetField("_command", Hidden);
    private static readonly Type? Runtime = typeof(PSCmdlet).Assembly.GetType("System.Management.Automation.MshCommandRuntime");
    private static readonly PropertyInfo? Pipeline = Runtime?.GetProperty("PipelineProcessor", Hidden);
    private static readonly FieldInfo? Running = Pipeline?.PropertyType.GetField("_permittedToWrite", Hidden);

    /// <summary>Null for <c>$Memory:name</c> and for calls from code.</summary>
    public static PSCmdlet? Of(CmdletProvider provider) => Command?.GetValue(Context!.GetValue(provider)) as PSCmdlet;

    public static bool Is(this PSCmdlet command, params string[] names) => names.Contains(command.MyInvocation.MyCommand.Name);

    /// <summary>Whether it is only being cleaned up, after an error or Ctrl+C has ended its pipeline.</summary>
    public static bool WasAbandoned(this PSCmdlet command) =>
        command.Stopping || (Running is not null && Running.GetValue(Pipeline!.GetValue(command.CommandRuntime)) != command);

    /// <summary>Whether it looks like the Get-ChildItem that Tab runs: from no script, with every stream silenced.</summary>
    public static bool IsCompletion(this PSCmdlet command) => command.Is("Get-ChildItem")
        && command.MyInvocation is { ScriptLineNumber: 0, BoundParameters: var given }
        && given.ContainsKey("LiteralPath") && given.ContainsKey("WarningAction") && given.ContainsKey("InformationAction");

    /// <summary>The number given for a parameter, if any.</summary>
    public static int? Number(this PSCmdlet command, string parameter) =>
        command.MyInvocation.BoundParameters.TryGetValue(parameter, out object? given)
            ? (int)Math.Min(LanguagePrimitives.ConvertTo<long>(given), int.MaxValue)
            : null;
}
