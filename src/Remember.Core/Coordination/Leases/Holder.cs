using System.Runtime.InteropServices;

namespace Remember.Core.Coordination;

/// <summary>Who holds a lease.</summary>
/// <param name="Token">Tells this holding from every other. Leases that share one are renewed and released together.</param>
/// <param name="Since">When it was taken (UTC).</param>
internal sealed record Holder(Guid Token, string Machine, int Process, DateTime Since)
{
    /// <summary>Null if the holder is of release 1, which does not record it.</summary>
    public string? User { get; init; }

    /// <summary>What the lease is on, as its brain sees it. Null for a holder of release 1.</summary>
    public Que? Que { get; init; }

    /// <summary>The user and the que as one line of ASCII, which is kept beside what release 1 reads.</summary>
    public string? Details => Que is null ? null : string.Join(' ', Que.Prepend(User ?? "").Select(Encode));

    public Holder WithDetails(string? details)
    {
        try
        {
            return details?.Split(' ').Select(Decode).ToArray() is [var user, .. var keys]
                ? this with { User = user, Que = new Que(keys) }
                : this;
        }
        catch (FormatException)
        {
            return this;
        }
    }

    public override string ToString() => Processes.Since(Processes.Describe(User, Process, Machine), Since);

    private static string Encode(string text) => Convert.ToBase64String(MemoryMarshal.AsBytes(text.AsSpan()));

    private static string Decode(string text) => new(MemoryMarshal.Cast<byte, char>(Convert.FromBase64String(text)));
}
