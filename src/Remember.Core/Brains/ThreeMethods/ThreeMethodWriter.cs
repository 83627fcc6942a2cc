namespace Remember.Core.Brains;

/// <summary>Keeps a list of the calls to make at the commit, and reads as if they had been made.</summary>
internal sealed class ThreeMethodWriter(ThreeMethodBrain brain, WriterGate gate) : ThreeMethodReader(brain), IWriteSession
{
    private readonly ThreeMethodBrain _brain = brain;
    private readonly List<Change> _changes = [];

    public DateTime Now => _brain.Time.GetUtcNow().UtcDateTime;

    public CommitOrder CommitOrder => CommitOrder.UserCode;

    public void Lock(Que que)
    {
    }

    public void Put(Que que, Fact fact, Fact? old = null)
    {
        if (OutermostWhole(que) is { } whole)
        {
            Record(whole, Read(whole)!.Put(que.Skip(whole.Count), fact, _brain.CaseSensitive));
        }
        else
        {
            Record(que, fact);
        }
    }

    public void Append(Que list, IReadOnlyList<Fact> elements) => Put(list, ((FactList)Read(list)!).Append(elements));

    public void Remove(Que parent, IReadOnlyCollection<string> keys)
    {
        var container = Read(parent)!;
        if (IsWrittenWhole(container) || OutermostWhole(parent) is not null)
        {
            Put(parent, container.Without(keys));
            return;
        }

        foreach (string key in keys.Where(key => Read(parent.Append(key)) is not null))
        {
            Record(parent.Append(key), null);
        }
    }

    public Action Savepoint()
    {
        int count = _changes.Count;
        return () => _changes.RemoveRange(count, _changes.Count - count);
    }

    /// <summary>If the brain throws part of the way through, what it had under the top-level keys touched is put back.</summary>
    public void Commit() => _brain.Exclusively(methods =>
    {
        using var committed = new ThreeMethodReader(_brain);
        List<Change> undoing = _changes.Count > 1 ? [.. TopsTouched().Select(top => new Change(top, committed.Read(top)))] : [];
        try
        {
            _changes.ForEach(change => change.Apply(methods));
        }
        catch (MemoryException)
        {
            undoing.RemoveAll(undo => undo.Fact is null && committed.Read(undo.Que) is null);
            undoing.ForEach(undo => undo.Apply(methods));
            throw;
        }
    });

    protected override void End() => gate.Leave();

    protected override Fact? Ask(Que que)
    {
        var keys = KeyRule.Comparer(_brain.CaseSensitive);
        int covering = _changes.FindLastIndex(change => que.StartsWith(change.Que, keys));
        var fact = covering < 0 ? base.Ask(que) : _changes[covering].FactAt(que);
        foreach (var change in _changes.Skip(covering + 1).Where(change => change.Que.StartsWith(que, keys)))
        {
            var path = change.Que.Skip(que.Count);
            fact = change.Fact is null
                ? MapPaths.Cut(fact, path)
                : MapPaths.Graft(fact, path, change.Fact, _brain.CaseSensitive);
        }

        return fact;
    }

    private static bool IsWrittenWhole(Fact? fact) => fact is FactList or FactMap { TypeName: not null };

    private IEnumerable<Que> TopsTouched() => _changes
        .Select(change => change.Que.IsRoot ? Que.Root : change.Que.Take(1))
        .DistinctBy(top => top.IsRoot ? null : top[0]);

    /// <summary>The first list or object on the way to a que. A root that the brain itself looks into is a plain map.</summary>
    private Que? OutermostWhole(Que que) => Enumerable.Range(0, que.Count)
        .Where(depth => depth > 0 || Que.IsIndex(que[0], int.MaxValue, out _) || base.Ask(que.Take(1)) is null)
        .Select(que.Take)
        .FirstOrDefault(parent => IsWrittenWhole(Read(parent)));

    private void Record(Que que, Fact? fact)
    {
        var found = Locate(que, out _);
        _changes.Add(new Change(found.Concat(que.Skip(found.Count)), fact));
    }

    private sealed record Change(Que Que, Fact? Fact)
    {
        /// <summary>What this change leaves at its own que or at one beneath it.</summary>
        public Fact? FactAt(Que que) => Fact?.At(que.Skip(Que.Count));

        public void Apply(IThreeMethods methods)
        {
            if (Fact is null)
            {
                methods.Forget(Que);
            }
            else
            {
                methods.Remember(Que, Fact);
            }
        }
    }
}
