using System.Management.Automation.Runspaces;
using System.Runtime.CompilerServices;

namespace RememberModule.Stores;

/// <summary>
/// The store that one script or module has chosen for itself. It is kept in variables of that script's own scope, so it
/// ends with the script, however that ends.
/// </summary>
internal sealed class ScriptChoice
{
    private const string Variable = "RememberModule.Store";

    /// <summary>The latest choice of each file, for its closures, which see no variable of their script.</summary>
    private static readonly ConditionalWeakTable<Runspace, Dictionary<string, ScriptChoice>> ByFile = [];

    /// <summary>Until some script chooses, there is nothing to look up.</summary>
    private static volatile bool s_any;

    /// <summary>The files of the scripts that called this one. Their blocks run in its scope, but are not its own.</summary>
    private HashSet<string> _callers = [];

    /// <summary>Null is the default store.</summary>
    public MemoryStore? Store { get; set; }

    public static void Make(SessionState session, string file, MemoryStore? store)
    {
        var choice = new ScriptChoice { Store = store };
        if (session.Module is null && file.Length > 0)
        {
            choice._callers = [.. CallStack().Append("").Where(caller => caller != file)];
        }

        session.PSVariable.Set($"script:{Variable}", choice);
        if (file.Length > 0)
        {
            session.PSVariable.Set($"script:{VariableOf(file)}", choice);
            ByFile.GetOrCreateValue(Runspace.DefaultRunspace)[file] = choice;
        }

        s_any = true;
    }

    /// <param name="session">The session state that the calling code runs in.</param>
    /// <param name="command">The command that it has called, if that is known.</param>
    public static ScriptChoice? Of(SessionState session, PSCmdlet? command)
    {
        if (!s_any)
        {
            return null;
        }

        string file = command?.MyInvocation.ScriptName ?? CallStack().FirstOrDefault() ?? "";
        if (session.Module?.Name.StartsWith("__DynamicModule_", StringComparison.Ordinal) == true
            && ByFile.GetOrCreateValue(Runspace.DefaultRunspace).TryGetValue(file, out var ofClosure))
        {
            return ofClosure;
        }

        // A script's functions and blocks may be called from a script further in, which has a script scope of its own.
        var variables = session.PSVariable;
        return variables.GetValue(VariableOf(file)) as ScriptChoice
            ?? (variables.GetValue($"script:{Variable}") is ScriptChoice own && !own._callers.Contains(file) ? own : null);
    }

    /// <summary>A colon would make the start of the name a drive.</summary>
    private static string VariableOf(string file) => $"{Variable} of {file.Replace(':', '|')}";

    private static IEnumerable<string> CallStack() =>
        Runspace.DefaultRunspace.Debugger?.GetCallStack().Select(frame => frame.ScriptName ?? "") ?? [];
}
