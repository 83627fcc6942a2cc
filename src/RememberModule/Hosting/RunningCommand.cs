using System.Management.Automation.Runspaces;

namespace RememberModule.Hosting;

/// <summary>The cmdlet that PowerShell is running, for code that it calls without saying so.</summary>
internal static class RunningCommand
{
    /// <summary>Ends its pipeline with an error, unless it runs a script's code, which may catch the error.</summary>
    public static void Fail(RuntimeException error)
    {
        var members = new PrivateMembers("fail a command that reads a property");
        object? Of(object? owner, string name) => owner is null ? null : members.Property(owner.GetType(), name)?.GetValue(owner);

        if (Of(Of(Of(Runspace.DefaultRunspace, "ExecutionContext"), "CurrentCommandProcessor"), "Command") is PSCmdlet command
            && command.MyInvocation.MyCommand is CmdletInfo { Name: not ("Invoke-Expression" or "Import-Module") }
            && !command.MyInvocation.BoundParameters.Values.Any(argument => argument is ScriptBlock or ScriptBlock[]))
        {
            members.Method(command.CommandRuntime.GetType(), "ManageException")?.Invoke(command.CommandRuntime, [error]);
        }
    }
}
