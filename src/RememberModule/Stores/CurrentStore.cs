using Remember.Core.Composites;

namespace RememberModule.Stores;

/// <summary>Which store a command uses when it is given none: the one its runspace chose, or else the default.</summary>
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

    /// <summary>Runs a step with a store chosen, and then puts the earlier choice back.</summary>
    public static void With(MemoryStore? store, Action step)
    {
        var before = Chosen;
        Chosen = store;
        try
        {
            step();
        }
        finally
        {
            Chosen = before;
        }
    }

    public static MemoryStore Get(SessionState session)
    {
        if (Chosen is { } chosen)
        {
            return chosen;
        }

        // ForEach-Object -Parallel inside a test would otherwise write to the user's real data without a word.
        if (s_anyChoice && !Mine.KnowsOfDefault && Choices.All.Any(choice => choice.Store is not null))
        {
            Mine.KnowsOfDefault = true;
            Caller.Warn("This runspace is using the default store, "
                + "although another runspace has chosen one with Use-MemoryStore. "
                + "To share that one, pass -Store $using:store; if the default is meant, run Use-MemoryStore -Default first.");
        }

        return DefaultStore.Get(path => FilePaths.Resolve(session, path));
    }

    private sealed class Choice
    {
        public MemoryStore? Store { get; set; }

        public bool KnowsOfDefault { get; set; }
    }
}
