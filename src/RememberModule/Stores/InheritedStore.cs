using System.Management.Automation.Runspaces;
using System.Reflection;

namespace RememberModule.Stores;

/// <summary>What a runspace has chosen. A null store is the default one.</summary>
internal sealed record StoreChoice(MemoryStore? Store)
{
    public static StoreChoice Default { get; } = new(Store: null);
}

/// <summary>The store that a runspace passes on to the -Parallel blocks and thread jobs that it starts afterwards.</summary>
internal sealed class InheritedStore
{
    public const string ThreadJob = "Start-ThreadJob";

    private static readonly AsyncLocal<InheritedStore?> Flow = new();
    private static readonly PrivateMembers Private = new("tell which store a thread job was started with");
    private static readonly FieldInfo? LastRunspaceId = Private.Field(typeof(Runspace), "s_globalId");

    private readonly StoreChoice? _choice;
    private readonly string? _starter;
    private readonly int _giver = Runspace.DefaultRunspace.Id;
    private readonly int _runspacesBefore = LastRunspaceId?.GetValue(null) as int? ?? 0;
    private readonly InheritedStore? _received = Received;
    private InheritedStore? _previous;
    private volatile InheritedStore? _next;

    private InheritedStore(StoreChoice? choice, string? starter) => (_choice, _starter) = (choice, starter);

    /// <summary>Null if it depends on which script has started this runspace, and that is not known.</summary>
    public StoreChoice? Choice => _starter switch
    {
        null => _choice,
        ThreadJob => Runspace.DefaultRunspace.Id == _runspacesBefore + 1 ? _choice : null,
        _ => IsParallel ? _choice : null,
    };

    /// <summary>What this runspace was started with, if anything.</summary>
    public static InheritedStore? Received
    {
        get
        {
            var (found, runspace) = (Flow.Value, Runspace.DefaultRunspace);
            if (found is null || found._giver == runspace.Id)
            {
                return found?._received;
            }

            // Thread jobs that wait in line all start with the flow of the first. But each has had its runspace from the outset.
            while (found._next is { } next && !IsParallel && next._runspacesBefore < runspace.Id)
            {
                Private.Require();
                found = next;
            }

            return found;
        }
    }

    private static bool IsParallel => Runspace.DefaultRunspace.Name.StartsWith("PSTask", StringComparison.Ordinal);

    /// <param name="starter">The command that is about to start runspaces, if the choice is only for those.</param>
    public static void Give(StoreChoice? choice, string? starter = null)
    {
        var (last, given) = (Flow.Value, new InheritedStore(choice, starter));
        if (last?._giver == given._giver)
        {
            // If no runspace was made in between, nobody has the last one, so it is left out of the chain.
            given._previous = last._runspacesBefore < given._runspacesBefore ? last : last._previous;
            given._previous?._next = given;
            last._previous = null;
        }

        Flow.Value = given;
    }
}
