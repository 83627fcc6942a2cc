using System.Collections.Immutable;
using System.Diagnostics;
using Remember.Core.History;

namespace Remember.Core.Brains;

/// <summary>Keeps records as they are, sharing their facts with the trees that they came from.</summary>
internal sealed class InMemoryHistory(InMemoryHistory.Contents contents) : IHistoryStorage
{
    private static readonly Comparer<(HistoryRecord Record, long Size)> ById =
        Comparer<(HistoryRecord Record, long Size)>.Create((one, other) => one.Record.Id.CompareTo(other.Record.Id));

    private static long s_lastId;

    public Contents Held { get; set; } = contents;

    public Dictionary<string, long> ReadSettings() => new(Held.Settings);

    public void WriteSetting(string name, long value) => Held = Held with { Settings = Held.Settings.SetItem(name, value) };

    public Dictionary<string, long> ReadGaps() => new(Held.Gaps);

    public void WriteGaps(Dictionary<string, long> gaps) => Held = Held with { Gaps = gaps };

    public long NewId() => Interlocked.Increment(ref s_lastId);

    public long Add(HistoryRecord record)
    {
        long size = record.Edits.Sum(edit => edit.Weight());
        Held = Held with { Records = Held.Records.Add((record, size)) };
        return size;
    }

    public void Postdate(long start, DateTime time)
    {
        var records = Held.Records.ToBuilder();
        for (int i = records.Count - 1; i >= 0 && records[i].Record.LocalChangeId == start; i--)
        {
            records[i] = (records[i].Record with { Time = time }, records[i].Size);
        }

        Held = Held with { Records = records.ToImmutable() };
    }

    public IEnumerable<HistoryRecord> Near(Que que, Func<long> below)
    {
        var records = Held.Records;
        for (int i = records.Count - 1; i >= 0; i--)
        {
            if (below() is var limit && records[i].Record.Id >= limit)
            {
                int found = records.BinarySearch((records[i].Record with { Id = limit }, 0), ById);
                i = found < 0 ? ~found : found;
            }
            else
            {
                yield return records[i].Record;
            }
        }
    }

    public Fact? ReadDetached(HistoryRecord record, DetachedTree tree, Que path) =>
        throw new UnreachableException("It has no rows.");

    public long Size(long exceptStart) => Held.Records.Sum(kept => kept.Record.LocalChangeId == exceptStart ? 0 : kept.Size);

    public IEnumerable<RecordStub> OldestFirst() => Held.Records.Select(kept =>
        new RecordStub(kept.Record.Id, kept.Record.LocalChangeId, kept.Record.Time, kept.Size, Gaps.GroupOf(kept.Record.Shared)));

    public bool LockForDropping(bool wait) => true;

    public void Abandon(HistoryRecord record, DetachedTree tree) => throw new UnreachableException("It has no rows.");

    public bool Drop(IEnumerable<long>? ids)
    {
        var chosen = ids?.ToHashSet();
        Held = Held with { Records = Held.Records.RemoveAll(kept => chosen?.Contains(kept.Record.Id) ?? true) };
        return false;
    }

    public bool DeleteLeftovers(int? rows) => false;

    internal sealed record Contents(
        ImmutableDictionary<string, long> Settings,
        IReadOnlyDictionary<string, long> Gaps,
        ImmutableList<(HistoryRecord Record, long Size)> Records)
    {
        public static Contents Empty { get; } = new(ImmutableDictionary<string, long>.Empty, new Dictionary<string, long>(), []);
    }
}
