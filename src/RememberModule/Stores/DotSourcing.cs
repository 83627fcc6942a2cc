using System.Management.Automation.Language;

namespace RememberModule.Stores;

/// <summary>Tells who has dot-sourced a file, by where its functions are.</summary>
internal static class DotSourcing
{
    private const string Listing = @"Microsoft.PowerShell.Management\Get-ChildItem";

    /// <summary>Whether they are those of the session's module or running script, and not of a script that called it.</summary>
    public static bool IsInScriptScope(SessionState session, string file) => Functions(session, session.Module, file)
        .SelectMany(name => Run(session, $"${{function:script:{CodeGeneration.EscapeVariableName(name)}}}"))
        .Any(body => (body as ScriptBlock)?.File == file);

    public static bool IsInGlobalScope(string file) =>
        Functions(new PSModuleInfo(linkToGlobal: true).SessionState, module: null, file).Any();

    /// <summary>The cmdlet is not called by its name, since a test may have mocked that.</summary>
    private static IEnumerable<string> Functions(SessionState session, PSModuleInfo? module, string file) =>
        from function in Run(session, "& $args[0] Function:", session.InvokeCommand.GetCommand(Listing, CommandTypes.Cmdlet))
            .OfType<FunctionInfo>()
        where function.ScriptBlock.File == file && function.ScriptBlock.Module == module
        select function.Name;

    /// <summary>InvokeScript has no scope of its own, so it is only used to make a block that belongs to the session.</summary>
    private static IEnumerable<object?> Run(SessionState session, string script, params object[] arguments)
    {
        var made = session.InvokeCommand.InvokeScript(session, ScriptBlock.Create($"{{ Set-StrictMode -Off; {script} }}"));
        return ((ScriptBlock)made[0].BaseObject).Invoke(arguments).Select(item => item?.BaseObject);
    }
}
