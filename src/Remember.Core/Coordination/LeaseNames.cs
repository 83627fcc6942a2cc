using Remember.Core.Brains.Sql;

namespace Remember.Core.Coordination;

/// <summary>What leases are called. Every client must arrive at the same names, so they are part of the storage format.</summary>
internal static class LeaseNames
{
    public static string Of(string purpose, Mount mount, Que que) =>
        $"{purpose}:{SqlText.Digest(mount.Inner(que).Folded(mount.Brain.CaseSensitive))}";

    public static string OfWorker(Guid token) => $"queue:{token:N}";

    public static string Purpose(string name) => name.Split(':')[0];
}
