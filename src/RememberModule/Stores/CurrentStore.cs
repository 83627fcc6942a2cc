namespace RememberModule.Stores;

/// <summary>Which store a command uses when it is given none: that of its script, or of its runspace, or the default.</summary>
internal static class CurrentStore
{
    private static readonly PerOwner<Choice> Choices = new(new Runspaces(), () => new Choice());

    /// <summary>Until some runspace chooses, there is nothing to look up.</summary>
    private static volatile bool s_anyChoice;

    /// <summary>This runspace's choice; null is the default store.</summary>
    public static MemoryStore? Chosen
    {
        get => s_anyChoice ? Mine.Store : null;
        set
        {
            s_anyChoice = true;
            Mine.Store = value;
            Mine.KnowsOfDefault |= value is null;
        }
    }

    private static Choice Mine => Choices.Mine;

    /// <summary>Runs a step with a store chosen, also over the calling script's own, and then puts the choices back.</summary>
    public static void With(PSCmdlet command, MemoryStore? store, Action step)
    {
        var own = ScriptChoice.Of(command.SessionState, command);
        var (before, ownBefore) = (Chosen, own?.Store);
        Chosen = store;
        own?.Store = store;
        try
        {
            step();
        }
        finally
        {
            Chosen = before;
            own?.Store = ownBefore;
        }
    }

    /// <param name="session">The session state that the calling code runs in.</param>
    /// <param name="command">The command that it has called, if that is known.</param>
    public static MemoryStore Get(SessionState session, PSCmdlet? command = null)
    {
        if (ScriptChoice.Of(session, command) is { } own)
        {
            return own.Store ?? DefaultStore.Get(session);
        }

        if (Chosen is { } chosen)
        {
            return chosen;
        }

        // ForEach-Object -Parallel inside a test would otherwise write to the user's real data without a word.
        if (((s_anyChoice && Choices.All.Any(choice => choice.Store is not null)) || ScriptChoice.IsRunningElsewhere())
            && !Mine.KnowsOfDefault)
        {
            Mine.KnowsOfDefault = true;
            Caller.Warn("This runspace is using the default store, "
                + "although another runspace has chosen one with Use-MemoryStore. "
                + "To share that one, pass -Store $using:store. If you want the default, run Use-MemoryStore -Default first.");
        }

        return DefaultStore.Get(session);
    }

    private sealed class Choice
    {
        public MemoryStore? Store { get; set; }

        public bool KnowsOfDefault { get; set; }
    }
}
