namespace Remember.Core.History;

/// <summary>
/// What a history has dropped: for each top-level key that has lost changes, the time of the latest. The group "" stands for all.
/// </summary>
internal sealed class Gaps(Dictionary<string, long> ticks)
{
    /// <summary>Eight hex digits for a que's first key.</summary>
    public static string GroupOf(Que que) => que.IsRoot ? "" : $"{(uint)Checksum.Beneath(0, que[0]):x8}";

    /// <summary>The time of the latest change that may have touched a que and is no longer kept.</summary>
    public DateTime? Until(Que que)
    {
        long latest = que.IsRoot ? ticks.Values.Append(0).Max() : Math.Max(Of(""), Of(GroupOf(que)));
        return latest == 0 ? null : new DateTime(latest, DateTimeKind.Utc);
    }

    public void Add(string group, DateTime time) => ticks[group] = Math.Max(Of(group), time.Ticks);

    /// <summary>The times to save. Beyond that many keys, the earliest times count for all.</summary>
    public Dictionary<string, long> AtMost(int keys)
    {
        long forAll = Math.Max(Of(""), ticks.Values.OrderDescending().ElementAtOrDefault(keys));
        return ticks.Where(pair => pair.Value > forAll).Append(new("", forAll)).ToDictionary();
    }

    private long Of(string group) => ticks.GetValueOrDefault(group);
}
