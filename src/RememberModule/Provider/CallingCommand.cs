using System.Management.Automation.Provider;
using System.Reflection;

namespace RememberModule.Provider;

/// <summary>
/// Finds the cmdlet that a provider is working for. PowerShell keeps that to itself, yet makes the same call for
/// Clear-Content as for the first half of Set-Content, and only one of those may lose the old value.
/// </summary>
internal static class CallingCommand
{
    private static readonly PrivateMembers Private = new("tell which command uses the drive");
    private static readonly PropertyInfo? Context = Private.Property(typeof(CmdletProvider), "Context");
    private static readonly FieldInfo? Command = Private.Field(Context?.PropertyType, "_command");
    private static readonly PropertyInfo? Pipeline = Private.Property(Private.Type("MshCommandRuntime"), "PipelineProcessor");
    private static readonly FieldInfo? Running = Private.Field(Pipeline?.PropertyType, "_permittedToWrite");
    private static readonly PropertyInfo? Input = Private.Property(typeof(Cmdlet), "CurrentPipelineObject");

    public static void Require() => Private.Require();

    /// <summary>Null for <c>$Memory:name</c> and for calls from code.</summary>
    public static PSCmdlet? Of(CmdletProvider provider) => Command?.GetValue(Context!.GetValue(provider)) as PSCmdlet;

    /// <summary>The entry that was piped to a command which changes it. The provider itself gets only its path.</summary>
    public static MemoryEntry? EntryToChange(this PSCmdlet command) =>
        command.MyInvocation.MyCommand is CmdletInfo { Verb: not ("Get" or "Copy") }
            ? Ques.Unwrap(Input!.GetValue(command)) as MemoryEntry
            : null;

    public static bool Is(this PSCmdlet command, params string[] names) => names.Contains(command.MyInvocation.MyCommand.Name);

    /// <summary>Whether it is only being cleaned up, after an error or Ctrl+C has ended its pipeline.</summary>
    public static bool WasAbandoned(this PSCmdlet command) =>
        command.Stopping || Running!.GetValue(Pipeline!.GetValue(command.CommandRuntime)) != command;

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
