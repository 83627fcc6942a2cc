using System.Collections.Concurrent;
using System.Management.Automation.Runspaces;
using System.Runtime.CompilerServices;

namespace RememberModule.Stores;

/// <summary>
/// The store that one script or module has chosen for itself. It is kept in variables of that script's own scope, so it
/// ends with the script, however that ends.
/// </summary>
internal sealed class ScriptChoice(SessionState owner)
{
    private const string Variable = "RememberModule.Store";

    private static readonly ConditionalWeakTable<Runspace, ByFile> Known = [];

    /// <summary>Until some script chooses, there is nothing to look up.</summary>
    private static volatile bool s_any;

    private readonly SessionState _owner = owner;

    /// <summary>The files of the scripts that called this one. Their blocks run in its scope, but are not its own.</summary>
    private HashSet<string> _callers = [];

    /// <summary>Whether an earlier run of the same file chose another store.</summary>
    private bool _hasRivals;

    /// <summary>Null is the default store.</summary>
    public MemoryStore? Store { get; set; }

    public static bool IsAnyMadeHere => s_any && Known.TryGetValue(Runspace.DefaultRunspace, out _);

    public static void Make(SessionState session, string file, MemoryStore? store)
    {
        var choice = new ScriptChoice(session) { Store = store };
        if (session.Module is null && file.Length > 0)
        {
            choice._callers = [.. Files().Append("").Where(caller => caller != file)];
        }

        session.PSVariable.Set($"script:{Variable}", choice);
        var known = Known.GetOrCreateValue(Runspace.DefaultRunspace);
        if (file.Length > 0)
        {
            session.PSVariable.Set($"script:{VariableOf(file)}", choice);
            choice._hasRivals = known.Latest.TryGetValue(file, out var earlier)
                && (earlier._hasRivals || IdentityOf(earlier.Store) != IdentityOf(store));
            known.Latest[file] = choice;
            known.DotSourcedBy.Clear();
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

        string file = command?.MyInvocation.ScriptName ?? Files().FirstOrDefault() ?? "";
        bool isClosure = session.Module?.Name.StartsWith("__DynamicModule_", StringComparison.Ordinal) == true;

        // A closure that was made in the script's own scope has a copy of its variables.
        return !isClosure || MadeBy(session, file) is not null || OfClosure(file) is not { } found ? In(session, file)
            : found._hasRivals ? throw Errors.InvalidOption(
                $"{file} has run with several stores, and this closure cannot tell which is its own. Give its commands -Store.")
            : found;
    }

    /// <summary>Whether a script that has chosen a store is running in an older runspace.</summary>
    /// <remarks>A runspace's state cannot tell: once it has loaded a module on first use, it calls itself available.</remarks>
    public static bool IsRunningElsewhere() => s_any && Known.Any(other => other.Key.Id < Runspace.DefaultRunspace.Id
        && other.Key.Debugger?.GetCallStack()
            .Any(frame => other.Value.Latest.GetValueOrDefault(frame.ScriptName ?? "")?.Store is not null) == true);

    /// <summary>The same for two stores on the same files or namespace.</summary>
    private static string? IdentityOf(MemoryStore? store) => store?.Core.Brain.Mounts.All[0].Brain.LockName;

    /// <summary>A script's functions and blocks may be called from a script further in, with a script scope of its own.</summary>
    private static ScriptChoice? In(SessionState session, string file) => MadeBy(session, file)
        ?? (session.PSVariable.GetValue($"script:{Variable}") is ScriptChoice own && !own._callers.Contains(file) ? own : null);

    private static ScriptChoice? MadeBy(SessionState session, string file) =>
        session.PSVariable.GetValue(VariableOf(file)) as ScriptChoice;

    private static ScriptChoice? OfClosure(string file)
    {
        var known = Known.GetOrCreateValue(Runspace.DefaultRunspace);
        if (known.Latest.TryGetValue(file, out var latest))
        {
            return MadeBy(latest._owner, file) ?? latest;
        }

        if (!known.DotSourcedBy.TryGetValue(file, out var owner))
        {
            SessionState[] owners =
            [
                .. known.Latest.Values.Select(choice => choice._owner).DistinctBy(session => session.Module)
                    .Where(session => DotSourcing.IsInScriptScope(session, file)),
            ];
            bool isShared = owners.Length > 1 || (owners is [{ Module: not null }] && DotSourcing.IsInGlobalScope(file));
            known.DotSourcedBy[file] = owner = !isShared ? owners.FirstOrDefault() : throw Errors.InvalidOption(
                $"Several scripts or modules have dot-sourced {file}, so its closures cannot tell whose store to use. "
                + "Give their commands -Store.");
        }

        return owner is null ? null : In(owner, file);
    }

    /// <summary>A colon would make the start of the name a drive.</summary>
    private static string VariableOf(string file) => $"{Variable} of {file.Replace(':', '|')}";

    private static IEnumerable<string> Files() => CallStack.Frames.Select(frame => frame.ScriptName ?? "");

    /// <summary>A closure from a function sees no variable of its script, so its choice is found by its file.</summary>
    private sealed class ByFile
    {
        public ConcurrentDictionary<string, ScriptChoice> Latest { get; } = [];

        /// <summary>For a file that has made no choice, the script or module that has its functions and has made one.</summary>
        public Dictionary<string, SessionState?> DotSourcedBy { get; } = [];
    }
}
