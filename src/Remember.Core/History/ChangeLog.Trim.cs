namespace Remember.Core.History;

// Choosing what to drop.
internal sealed partial class ChangeLog
{
    /// <summary>How many top-level keys have a gap of their own.</summary>
    private int MostGaps => (int)Math.Clamp(Cap / 1024, 4, 256);

    /// <summary>Deletes every record of a top-level key, with its detached trees, and those that trimming has left.</summary>
    public void DropKey(Que key, StringComparer keys, DateTime now)
    {
        if (!HasRecords)
        {
            return;
        }

        storage.LockForDropping(wait: true);
        var (gaps, ids) = (ReadGaps(), new List<long>());
        gaps.Add(Gaps.GroupOf(key), now);
        bool IsOfKey(Edit edit) => edit.Que.StartsWith(key, keys) || (edit.Extent.IsRoot && edit.Kind != EditKind.Noted);
        foreach (var record in Near(key).Where(record => record.Edits.Any(IsOfKey)))
        {
            ids.Add(record.Id);

            // A write at the root may have changed other keys in the same record.
            foreach (var edit in record.Edits)
            {
                gaps.Add(Gaps.GroupOf(edit.Extent), record.Time);
                if (edit.Detached is { } tree)
                {
                    storage.Abandon(record, tree);
                }
            }
        }

        storage.Drop(ids);
        storage.DeleteLeftovers(rows: null);
        storage.WriteGaps(gaps.AtMost(MostGaps));
    }

    /// <summary>Drops what is too old, and then enough that the cap holds until the next trim.</summary>
    /// <remarks>The latest change that is larger than the cap does not count towards it, and goes only with age.</remarks>
    /// <returns>Whether detached trees are left to be deleted.</returns>
    private bool Trim(DateTime now, long current)
    {
        ScheduleTrim(now);
        long spared = Setting(OversizedName) ?? 0;
        long excess = storage.Size(exceptStart: spared) - Cap + (2 * Cap / TrimsPerCap);
        var stubs = storage.OldestFirst();
        if (excess <= 0 && !(stubs.FirstOrDefault()?.Time < OldestKept(now)))
        {
            return false;
        }

        var all = stubs.ToList();
        var changes = all.ToLookup(stub => stub.Start);
        var old = changes.TakeWhile(change => change.First().Time < OldestKept(now)).SelectMany(change => change).ToHashSet();
        var dropped = old.Concat(OfLargestKeys(
            all.Where(stub => stub.Start != spared && stub.Start != current && !old.Contains(stub)),
            excess - old.Where(stub => stub.Start != spared).Sum(stub => stub.Size),
            unit: Cap / MostGaps)).ToList();
        if (dropped.Count == 0)
        {
            return false;
        }

        // A change that has lost one record is of no use, so its gap reaches to its end.
        var gaps = ReadGaps();
        dropped.ForEach(stub => gaps.Add(old.Contains(stub) ? "" : stub.Group, changes[stub.Start].Last().Time));
        storage.WriteGaps(gaps.AtMost(MostGaps));
        Save(OversizedName, dropped.Exists(stub => stub.Start == spared) ? 0 : spared);
        return storage.Drop(dropped.Select(stub => stub.Id));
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
