using System.Collections.Immutable;
using System.Diagnostics;
using Remember.Core.Facts;
using Remember.Core.History;

namespace Remember.Core.InMemory;

/// <summary>Keeps steps as they are, sharing their facts with the trees that they came from.</summary>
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

    public long Add(Step step)
    {
        long size = step.Edits.Sum(edit => edit.Weight());
        Held = Held with { Steps = Held.Steps.Add((step, size)) };
        return size;
    }

    public IEnumerable<Step> Near(Que que)
    {
        var steps = Held.Steps;
        return Enumerable.Range(1, steps.Count).Select(back => steps[^back].Step);
    }

    public Fact? ReadDetached(Step step, DetachedTree tree, Que path) => throw new UnreachableException("It has no rows.");

    public long Size(long exceptStart) => Held.Steps.Sum(kept => kept.Step.Start == exceptStart ? 0 : kept.Size);

    public IEnumerable<(long Start, DateTime Time, long Size)> OldestFirst() =>
        Held.Steps.Select(kept => (kept.Step.Start, kept.Step.Time, kept.Size));

    public bool TryLockForTrim() => true;

    public bool Drop(long upToStart, long exceptStart)
    {
        Held = Held with { Steps = [.. Held.Steps.Where(kept => kept.Step.Start > upToStart || kept.Step.Start == exceptStart)] };
        return false;
    }

    public void DeleteLeftovers()
    {
    }

    internal sealed record Contents(ImmutableDictionary<string, long> Settings, ImmutableList<(Step Step, long Size)> Steps)
    {
        public static Contents Empty { get; } = new(ImmutableDictionary<string, long>.Empty, []);
    }
}
