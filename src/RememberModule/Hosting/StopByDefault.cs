using System.Reflection;

namespace RememberModule.Hosting;

/// <summary>Makes an error of one of our commands end the script, where PowerShell would print it and go on.</summary>
internal static class StopByDefault
{
    private static readonly PrivateMembers Private = new("end a script at an error");

    private static PropertyInfo? ErrorAction => field ??= Private.Property(Private.Type("MshCommandRuntime"), "ErrorAction");

    /// <summary>Gives the call -ErrorAction Stop, unless the script has said what to do about errors.</summary>
    public static void Apply(PSCmdlet command)
    {
        if (!command.MyInvocation.BoundParameters.ContainsKey("ErrorAction")
            && Is(command.GetVariableValue("ErrorActionPreference"), ActionPreference.Continue))
        {
            ErrorAction?.SetValue(command.CommandRuntime, ActionPreference.Stop);
            Private.Require();
        }
    }

    /// <summary>Outside the global scope, a preference is often plain text.</summary>
    public static bool Is(object? preference, ActionPreference action) =>
        $"{action}".Equals($"{preference}", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// An argument that PowerShell cannot bind ends only its statement, whatever -ErrorAction says, and the command is never
    /// called. So the exception is marked as it is thrown.
    /// </summary>
    public static void CoverArguments() => AppDomain.CurrentDomain.FirstChanceException += (_, thrown) =>
    {
        if (thrown.Exception is ParameterBindingException { CommandInvocation.MyCommand: CmdletInfo command } error
            && command.ImplementingType?.Assembly == typeof(StopByDefault).Assembly)
        {
            error.WasThrownFromThrowStatement = true;
        }
    };
}
