using Remember.Core.Facts;

namespace Remember.Core.Brains;

/// <summary>Reads from a whole tree held in memory.</summary>
internal class TreeReader(Fact root, DateTime now) : IReadSession
{
    public Fact Root { get; protected set; } = root;

    public DateTime Now { get; protected set; } = now;

    public Reach Probe(Que que) => Walk(que, out _);

    public Fact? Read(Que que) => Walk(que, out var fact).Depth == que.Count ? Expiry.Visible(fact, Now) : null;

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue)
    {
        var reach = Walk(que, out var fact);
        if (reach.Depth < que.Count)
        {
            return [];
        }

        return [.. (limit == int.MaxValue ? fact.Children : fact.Unordered)
            .Where(pair => !Expiry.HasPassed(pair.Value.Deadline, Now))
            .Take(limit)
            .Select(pair => new Child(pair.Key, Node.Of(pair.Value, reach.Node.Deadline)))];
    }

    public void Dispose() => End();

    /// <summary>Lets go of whatever the session holds.</summary>
    protected virtual void End()
    {
    }

    private Reach Walk(Que que, out Fact fact)
    {
        fact = Expiry.HasPassed(Root.Deadline, Now) ? FactMap.Empty() : Root;
        var deadline = fact.Deadline;
        int depth = 0;
        while (depth < que.Count && fact.Child(que[depth]) is { } child && !Expiry.HasPassed(child.Deadline, Now))
        {
            (fact, deadline) = (child, Expiry.Earlier(deadline, child.Deadline));
            depth++;
        }

        return new Reach(depth, Node.Of(fact, deadline));
    }
}

/// <summary>
/// Changes a whole tree held in memory, for a brain that has locked out all other writers. A subclass says how the
/// new <see cref="TreeReader.Root"/> is kept.
/// </summary>
internal abstract class TreeWriter(Fact root, LeafBrain brain) : TreeReader(root, DateTime.MinValue), IWriteSession
{
    public abstract CommitOrder CommitOrder { get; }

    public virtual void Claim(Que que) => Now = brain.Time.GetUtcNow().UtcDateTime;

    public virtual void Put(Que que, Fact fact)
    {
        if (que.IsRoot || Expiry.HasPassed(Root.Deadline, Now))
        {
            Root = Fact.Nest(que, fact, brain.CaseSensitive);
            return;
        }

        int parents = Math.Min(Probe(que).Depth, que.Count - 1);
        string key = que[parents];
        var child = Fact.Nest(que.Skip(parents + 1), fact, brain.CaseSensitive);

        // A key whose deadline has passed is gone: written again, it comes last and in its new spelling.
        Root = Root.Edit(que.Take(parents), parent =>
            (parent.Child(key) is { } old && Expiry.HasPassed(old.Deadline, Now) ? parent.Without([key]) : parent).With(key, child));
    }

    public virtual void Append(Que list, IReadOnlyList<Fact> elements) => Root = Root.Edit(list, old => ((FactList)old).Append(elements));

    public virtual void Remove(Que parent, IReadOnlyCollection<string> keys) => Root = Root.Edit(parent, old => old.Without(keys));

    public virtual Action Savepoint()
    {
        var saved = Root;
        return () => Root = saved;
    }

    public virtual void Prepare()
    {
    }

    public abstract void Commit();
}
