using System.Collections.Immutable;
using System.Diagnostics;
using Remember.Core.History;

namespace Remember.Core.Brains;

/// <summary>Keeps records as they are, sharing their facts with the trees that they came from.</summary>
internal sealed class InMemoryHistory(InMemoryHistory.Contents contents) : IHistoryStorage
{
    private static long s_lastId;

    public Contents Held { get; set; } = contents;

    public Dictionary<string, long> ReadSettings() => new(Held.Settings);

    public void WriteSetting(string name, long value) => Held = Held with { Settings = Held.Settings.SetItem(name, value) };

    public void Create()
    {
    }

    public long NewId() => Interlocked.Increment(ref s_lastId);

    public long Add(HistoryRecord record)
    {
        long size = record.Edits.Sum(edit => edit.Weight());
        Held = Held with { Records = Held.Records.Add((record, size)) };
        return size;
    }

    public IEnumerable<HistoryRecord> Near(Que que)
    {
        var records = Held.Records;
        return Enumerable.Range(1, records.Count).Select(back => records[^back].Record);
    }

    public Fact? ReadDetached(HistoryRecord record, DetachedTree tree, Que path) =>
        throw new UnreachableException("It has no rows.");

    public long Size(long exceptStart) => Held.Records.Sum(kept => kept.Record.LocalChangeId == exceptStart ? 0 : kept.Size);

    public IEnumerable<(long Start, DateTime Time, long Size)> OldestFirst() =>
        Held.Records.Select(kept => (kept.Record.LocalChangeId, kept.Record.Time, kept.Size));

    public bool TryLockForTrim() => true;

    public bool Drop(long upToStart, long exceptStart)
    {
        Held = Held with
        {
            Records = Held.Records.RemoveAll(kept => kept.Record.LocalChangeId is var id && id <= upToStart && id != exceptStart),
        };
        return false;
    }

    public void DeleteLeftovers()
    {
    }

    internal sealed record Contents(
        ImmutableDictionary<string, long> Settings, ImmutableList<(HistoryRecord Record, long Size)> Records)
    {
        public static Contents Empty { get; } = new(ImmutableDictionary<string, long>.Empty, []);
    }
}
