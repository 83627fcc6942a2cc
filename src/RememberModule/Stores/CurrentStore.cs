using System.Management.Automation.Runspaces;
using System.Text.RegularExpressions;

namespace RememberModule.Stores;

/// <summary>
/// Which store a command uses when it is given none: that of its script, of its runspace, or of the code that started its
/// runspace, or else the default.
/// </summary>
internal sealed class CurrentStore
{
    private static readonly PerOwner<CurrentStore> OfRunspaces = new(new Runspaces(), () => new CurrentStore());

    /// <summary>Until some runspace chooses, there is nothing to look up.</summary>
    private static volatile bool s_anyChoice;

    private readonly int _runspace = Runspace.DefaultRunspace.Id;
    private StoreChoice? _choice;
    private bool _passesOn;

    /// <summary>Null if a runspace that may have started this one has chosen a store, but none was passed on.</summary>
    private StoreChoice? Choice => _choice ?? (InheritedStore.Received is { } inherited ? inherited.Choice
        : OfRunspaces.All.Any(other => other._runspace < _runspace && other._choice?.Store is not null)
            || ScriptChoice.IsRunningElsewhere() ? null
        : StoreChoice.Default);

    /// <param name="session">The session state that the calling code runs in.</param>
    /// <param name="command">The command that it has called, if that is known.</param>
    public static MemoryStore Get(SessionState session, PSCmdlet? command = null)
    {
        var choice = !s_anyChoice ? StoreChoice.Default : ChoiceOf(session, command) ?? throw Errors.InvalidOption(
            "Another runspace has chosen a store, and this one cannot tell whether that store is meant. Give its commands "
            + "-Store, as in -Store $using:store. For the default store, run Use-MemoryStore -Default here first.");
        return choice.Store ?? DefaultStore.Get(session);
    }

    public static void Choose(SessionState session, MemoryStore? store)
    {
        OfRunspaces.Mine._choice = new(store);
        PassOn(session);
    }

    /// <summary>Runs a step with a store chosen, also over the calling script's own, and then puts the choices back.</summary>
    public static void With(PSCmdlet command, MemoryStore? store, Action step)
    {
        var (mine, own) = (OfRunspaces.Mine, ScriptChoice.Of(command.SessionState, command));
        var (before, ownBefore) = (mine._choice, own?.Store);
        own?.Store = store;
        Choose(command.SessionState, store);
        try
        {
            step();
        }
        finally
        {
            mine._choice = before;
            own?.Store = ownBefore;
            PassOn(command.SessionState);
        }
    }

    /// <summary>Lets the runspaces that this one starts from now on inherit its choices.</summary>
    public static void PassOn(SessionState session)
    {
        s_anyChoice = true;
        var mine = OfRunspaces.Mine;
        InheritedStore.Give(ScriptChoice.IsAnyMadeHere ? null : mine.Choice);
        if (!mine._passesOn)
        {
            mine._passesOn = true;
            session.InvokeCommand.PostCommandLookupAction += BeforeCommand;
        }
    }

    private static StoreChoice? ChoiceOf(SessionState session, PSCmdlet? command) =>
        ScriptChoice.Of(session, command) is { } own ? new(own.Store) : OfRunspaces.Mine.Choice;

    /// <summary>Each script may have its own store, so this passes on that of the code that starts the runspaces.</summary>
    private static void BeforeCommand(object? sender, CommandLookupEventArgs lookup)
    {
        string? name = (lookup.Command is AliasInfo alias ? alias.ResolvedCommand : lookup.Command)?.Name;
        if (name is InheritedStore.ThreadJob || (name is "ForEach-Object" && MayBeParallel(CallStack.Frames.FirstOrDefault())))
        {
            InheritedStore.Give(ChoiceOf(MethodCall.SessionState, command: null), ScriptChoice.IsAnyMadeHere ? name : null);
        }
    }

    /// <summary>A function that feeds a -Parallel block must not replace its store just by using ForEach-Object too.</summary>
    private static bool MayBeParallel(CallStackFrame? frame) => frame?.Position?.Text is not { } statement
        || Regex.IsMatch(statement, @"\s(-Par|@\w)", RegexOptions.IgnoreCase);
}
