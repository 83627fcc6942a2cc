namespace Remember.Core.History;

/// <summary>
/// What a history has dropped: for each top-level key that has lost changes, the time of the latest. The group "" stands for all.
/// </summary>
/// <remarks>
/// Release 1.1 may share the history. It knows one time for all keys, drops the oldest records whatever their key, and would undo
/// across a gap. So the times are kept in the very first record, which goes whenever 1.1 drops anything, and then its one time
/// counts again. A second record, just after the latest change that was dropped, stops 1.1's undo there.
/// </remarks>
internal sealed class Gaps
{
    private const long FirstId = 1;

    private readonly Dictionary<string, long> _ticks;

    public Gaps(IHistoryStorage? storage, long ticksForAll) => _ticks = ticksForAll > 0 && storage?.Find(FirstId) is { } first
        ? first.Edits[0].Before!.Children.ToDictionary(pair => pair.Key, pair => (long)((Scalar)pair.Value).Value!)
        : new() { [""] = ticksForAll };

    /// <summary>Eight hex digits for a que's first key.</summary>
    public static string GroupOf(Que que) => que.IsRoot ? "" : $"{(uint)Checksum.Beneath(0, que[0]):x8}";

    /// <summary>Whether it is one of the two records that are no change.</summary>
    public static bool IsMark(long id, long start) => id == FirstId || id == start;

    /// <summary>The time of the latest change that may have touched a que and is no longer kept.</summary>
    public DateTime? Until(Que que)
    {
        long ticks = que.IsRoot ? _ticks.Values.Max() : Math.Max(_ticks[""], _ticks.GetValueOrDefault(GroupOf(que)));
        return ticks == 0 ? null : new DateTime(ticks, DateTimeKind.Utc);
    }

    public void Add(string group, DateTime time) => _ticks[group] = Math.Max(_ticks.GetValueOrDefault(group), time.Ticks);

    /// <summary>The two records, unless one time says it all. Beyond that many keys, the earliest times count for all.</summary>
    public HistoryRecord[] Marks(int mostKeys, long idAfterDropped)
    {
        long forAll = Math.Max(_ticks[""], _ticks.Values.OrderDescending().ElementAtOrDefault(mostKeys));
        var later = _ticks.Where(pair => pair.Value > forAll).Append(new("", forAll));
        var times = new FactMap([.. later.Select(pair => KeyValuePair.Create(pair.Key, (Fact)Scalar.Of(pair.Value)))], true);
        var (lost, nobody) = (Edit.Lost(Que.Root), new Author("", "", 0, null));
        return times.Count == 1 ? [] :
        [
            new(FirstId, LocalChangeId: -1, GlobalChangeId: 0, DateTime.MinValue, nobody, [lost with { Before = times }]),
            new(idAfterDropped, idAfterDropped, GlobalChangeId: 0, Until(Que.Root)!.Value, nobody, [lost]),
        ];
    }
}
