using Remember.Core.Facts;
using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>Answers every question with Recall.</summary>
internal class ThreeMethodReader(ThreeMethodBrain brain) : IReadSession
{
    public Reach Probe(Que que) => new(Locate(que, out var fact).Count, Node.Of(fact, Fact.Never));

    public Fact? Read(Que que) => Locate(que, out var fact).Count == que.Count ? fact : null;

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue) =>
        Read(que) is { } fact ? new TreeReader(fact, DateTime.MinValue).List(Que.Root, limit) : [];

    public void Dispose() => End();

    protected virtual void End()
    {
    }

    protected virtual Fact? Ask(Que que) => brain.Recall(que);

    /// <summary>
    /// As much of a que as exists, spelt as the brain has it, and the fact there. When Recall gives nothing, a parent
    /// tells whether that was a stored null, an element of a list, or another spelling.
    /// </summary>
    protected Que Locate(Que que, out Fact fact)
    {
        var found = que;
        Fact? answer;
        while ((answer = Ask(found)) is null && !found.IsRoot)
        {
            found = found.Parent;
        }

        fact = answer ?? FactMap.Empty(brain.CaseSensitive);
        while (found.Count < que.Count && fact.Child(que[found.Count]) is { } child)
        {
            (found, fact) = (found.Append((fact as FactMap)?.Spelling(que[found.Count]) ?? que[found.Count]), child);
        }

        return found;
    }
}

/// <summary>Keeps a list of the calls to make at the commit, and reads as if they had been made.</summary>
internal sealed class ThreeMethodWriter(ThreeMethodBrain brain, WriterGate gate) : ThreeMethodReader(brain), IWriteSession
{
    private readonly ThreeMethodBrain _brain = brain;
    private readonly List<Change> _changes = [];

    public DateTime Now => _brain.Time.GetUtcNow().UtcDateTime;

    public CommitOrder CommitOrder => CommitOrder.UserCode;

    public void Claim(Que que)
    {
    }

    public void Put(Que que, Fact fact)
    {
        var whole = OutermostWhole(que);
        Record(whole ?? que, whole is null ? fact : Read(whole)!.Put(que.Skip(whole.Count), fact, _brain.CaseSensitive));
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

    public void Prepare()
    {
    }

    /// <summary>If the brain throws part of the way through, what it had under the top-level keys touched is put back.</summary>
    public void Commit() => _brain.Exclusively(methods =>
    {
        using var committed = new ThreeMethodReader(_brain);
        var tops = _changes.Select(change => change.Que.Take(Math.Min(1, change.Que.Count))).DistinctBy(top => top.IsRoot ? null : top[0]);
        List<Change> before = _changes.Count > 1 ? [.. tops.Select(top => new Change(top, committed.Read(top)))] : [];
        try
        {
            _changes.ForEach(change => change.Apply(methods));
        }
        catch (MemoryException)
        {
            before.Where(old => old.Fact is not null || committed.Read(old.Que) is not null).ToList().ForEach(old => old.Apply(methods));
            throw;
        }

        return _changes.Count;
    });

    protected override void End() => gate.Leave();

    protected override Fact? Ask(Que que)
    {
        var keys = KeyRule.Comparer(_brain.CaseSensitive);
        int covering = _changes.FindLastIndex(change => que.StartsWith(change.Que, keys));
        var fact = covering < 0 ? base.Ask(que) : _changes[covering].Fact?.At(que.Skip(_changes[covering].Que.Count));
        foreach (var change in _changes.Skip(covering + 1).Where(change => change.Que.StartsWith(que, keys)))
        {
            var path = change.Que.Skip(que.Count);
            fact = change.Fact is null ? TreeView.Cut(fact, path) : TreeView.Graft(fact, path, change.Fact, _brain.CaseSensitive);
        }

        return fact;
    }

    private static bool IsWrittenWhole(Fact? fact) => fact is FactList or FactMap { TypeName: not null };

    /// <summary>The first list or object on the way to a que. A root that the brain can look into itself is a plain map.</summary>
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
