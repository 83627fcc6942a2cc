using Remember.Core.History;

namespace Remember.Core.Brains;

/// <summary>Reads from a whole tree held in memory.</summary>
internal class TreeReader(Fact root, DateTime now) : IReadSession
{
    public Fact Root { get; protected set; } = root;

    public DateTime Now { get; protected set; } = now;

    public ChangeLog? History { get; init; }

    public ProbeResult Probe(Que que, bool withValue = true) => Follow(que, out _);

    public Fact? Read(Que que) => Follow(que, out var fact).Depth == que.Count ? Expiry.Visible(fact, Now) : null;

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue)
    {
        var probe = Follow(que, out var fact);
        if (probe.Depth < que.Count)
        {
            return [];
        }

        return [.. (limit == int.MaxValue ? fact.Children : fact.Unordered)
            .Where(pair => !Expiry.HasPassed(pair.Value.Deadline, Now))
            .Take(limit)
            .Select(pair => new Child(pair.Key, Node.Of(pair.Value, probe.Node.Deadline)))];
    }

    public (string Key, string? Previous, long RowId) PlaceOf(Que que)
    {
        var back = ((FactMap)Root.At(que.Parent)!).BackFrom(que.Last);
        return (back.First().Key, back.Skip(1).FirstOrDefault(pair => !pair.Value.HasDeadline).Key, 0);
    }

    public void Dispose() => End();

    /// <summary>Lets go of whatever the session holds.</summary>
    protected virtual void End()
    {
    }

    private ProbeResult Follow(Que que, out Fact fact)
    {
        fact = Expiry.HasPassed(Root.Deadline, Now) ? FactMap.Empty() : Root;
        var deadline = fact.Deadline;
        int depth = 0;
        while (depth < que.Count && fact.Child(que[depth]) is { } child && !Expiry.HasPassed(child.Deadline, Now))
        {
            fact = child;
            deadline = Expiry.Earlier(deadline, child.Deadline);
            depth++;
        }

        return new ProbeResult(depth, Node.Of(fact, deadline));
    }
}
