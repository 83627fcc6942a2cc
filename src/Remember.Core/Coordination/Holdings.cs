using System.Runtime.CompilerServices;
using Remember.Core.Stores;

namespace Remember.Core.Coordination;

/// <summary>What one caller holds. That outlasts the commits of the caller's transaction, so it is kept beside it.</summary>
internal sealed class Holdings
{
    private static readonly ConditionalWeakTable<Transaction, Holdings> All = [];

    public Dictionary<string, Lease> Leases { get; } = [];

    public Dictionary<string, LeaseGroup> Groups { get; } = [];

    /// <summary>The run-once steps whose blocks are running, outermost first.</summary>
    public List<OnceStep> Steps { get; } = [];

    /// <summary>The queues that the caller is working on.</summary>
    public HashSet<string> Queues { get; } = [];

    public static Holdings Of(Transaction tx) => All.GetOrCreateValue(tx);

    /// <summary>Those of the callers that cannot go on until this one is done. Waiting for them would never end.</summary>
    public static IEnumerable<Holdings> InterruptedBy(Transaction tx) => tx.Interrupted.Select(Of);
}
