namespace Remember.Core.Brains;

/// <summary>
/// Changes a whole tree held in memory, for a brain that has locked out all other writers. A subclass says how the
/// new <see cref="TreeReader.Root"/> is kept.
/// </summary>
internal abstract class TreeWriter(Fact root, LeafBrain brain) : TreeReader(root, DateTime.MinValue), IWriteSession
{
    public abstract CommitOrder CommitOrder { get; }

    public virtual void Lock(Que que) => ReadClock();

    public void ReadClock() => Now = brain.Time.GetUtcNow().UtcDateTime;

    public virtual void Put(Que que, Fact fact, Fact? old = null)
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
        Root = Root.Edit(que.Take(parents), parent => WithoutExpired(parent, key).With(key, child));
    }

    public virtual void Append(Que list, IReadOnlyList<Fact> elements) =>
        Root = Root.Edit(list, old => ((FactList)old).Append(elements));

    public virtual void Remove(Que parent, IReadOnlyCollection<string> keys) =>
        Root = Root.Edit(parent, old => old.Without(keys));

    public virtual void Rename(Que map, string from, string to) =>
        Root = Root.Edit(map, old => ((FactMap)WithoutExpired(old, to)).Renamed(from, to));

    public virtual Action Savepoint()
    {
        var saved = Root;
        return () => Root = saved;
    }

    public virtual void Prepare()
    {
    }

    public abstract void Commit();

    private Fact WithoutExpired(Fact parent, string key) =>
        parent.Child(key) is { } old && Expiry.HasPassed(old.Deadline, Now) ? parent.Without([key]) : parent;
}
