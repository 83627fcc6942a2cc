namespace Remember.Core.History;

// Choosing what to drop.
internal sealed partial class ChangeLog
{
    /// <summary>Drops what is too old, and then enough that the cap holds until the next trim.</summary>
    /// <remarks>The latest change that is larger than the cap does not count towards it, and goes only with age.</remarks>
    /// <returns>Whether detached trees are left to be deleted.</returns>
    private bool Trim(DateTime now, long current)
    {
        ScheduleTrim(now);
        long spared = Setting(OversizedName) ?? 0;
        long excess = storage.Size(exceptStart: spared) - Cap + (2 * Cap / TrimsPerCap);
        var stubs = storage.OldestFirst();
        if (excess <= 0 && !(stubs.FirstOrDefault(stub => !Gaps.IsMark(stub.Id, stub.Start))?.Time < OldestKept(now)))
        {
            return false;
        }

        var parts = stubs.ToLookup(stub => Gaps.IsMark(stub.Id, stub.Start));
        var changes = parts[false].ToLookup(stub => stub.Start);
        var old = changes.TakeWhile(change => change.First().Time < OldestKept(now)).SelectMany(change => change).ToHashSet();
        int mostKeys = (int)Math.Clamp(Cap / 1024, 4, 256);
        var dropped = old.Concat(OfLargestKeys(
            parts[false].Where(stub => stub.Start != spared && stub.Start != current && !old.Contains(stub)),
            excess - old.Where(stub => stub.Start != spared).Sum(stub => stub.Size),
            unit: Cap / mostKeys)).ToList();
        if (dropped.Count == 0)
        {
            return false;
        }

        // A change that has lost one record is of no use, so its gap reaches to its end. The id after that is no record's.
        var (gaps, idAfter) = (ReadGaps(), parts[true].LastOrDefault()?.Id ?? 0);
        foreach (var stub in dropped)
        {
            var last = changes[stub.Start].Last();
            gaps.Add(old.Contains(stub) ? "" : stub.Group, last.Time);
            (idAfter, spared) = (Math.Max(idAfter, last.Id + 1), stub.Start == spared ? 0 : spared);
        }

        Save(OversizedName, spared);
        Save(DroppedName, gaps.Until(Que.Root)!.Value.Ticks);
        bool hasLeftovers = storage.Drop(dropped.Concat(parts[true]).Select(stub => stub.Id));
        Array.ForEach(gaps.Marks(mostKeys, idAfter), mark => storage.Add(mark));
        return hasLeftovers;
    }

    /// <summary>Keeps taking the oldest record of the top-level key that has most, until it has that many bytes.</summary>
    /// <remarks>Sizes count in whole units, so that among many small keys the oldest records go first.</remarks>
    private static IEnumerable<RecordStub> OfLargestKeys(IEnumerable<RecordStub> stubs, long bytes, long unit)
    {
        var largest = new PriorityQueue<(Queue<RecordStub> Stubs, long Size), (long, long)>();
        void Offer(Queue<RecordStub> rest, long size) => largest.Enqueue((rest, size), (-size / unit, rest.Peek().Id));

        foreach (var group in stubs.GroupBy(stub => stub.Group))
        {
            Offer(new(group), group.Sum(stub => stub.Size));
        }

        while (bytes > 0 && largest.TryDequeue(out var key, out _))
        {
            var oldest = key.Stubs.Dequeue();
            bytes -= oldest.Size;
            yield return oldest;
            if (key.Stubs.Count > 0)
            {
                Offer(key.Stubs, key.Size - oldest.Size);
            }
        }
    }
}
