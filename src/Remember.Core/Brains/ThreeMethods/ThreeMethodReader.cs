namespace Remember.Core.Brains;

/// <summary>Answers every question with Recall.</summary>
internal class ThreeMethodReader(ThreeMethodBrain brain) : IReadSession
{
    public ProbeResult Probe(Que que, bool withValue = true) =>
        new(Locate(que, out var fact).Count, Node.Of(fact, Fact.Never));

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
        var answer = Ask(found);
        while (answer is null && !found.IsRoot)
        {
            found = found.Parent;
            answer = Ask(found);
        }

        fact = answer ?? FactMap.Empty(brain.CaseSensitive);
        while (found.Count < que.Count && fact.Child(que[found.Count]) is { } child)
        {
            string key = que[found.Count];
            found = found.Append((fact as FactMap)?.Spelling(key) ?? key);
            fact = child;
        }

        return found;
    }
}
