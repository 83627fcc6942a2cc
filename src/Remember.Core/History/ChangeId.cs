namespace Remember.Core.History;

/// <summary>Names one commit in the histories of all its brains. It is about the time of its first record, in ticks.</summary>
internal sealed class ChangeId
{
    private static readonly object Naming = new();
    private static long s_last;

    private long? _value;

    public long Value => _value ??= Next();

    private static long Next()
    {
        lock (Naming)
        {
            return s_last = Math.Max(s_last + 1, DateTime.UtcNow.Ticks);
        }
    }
}
