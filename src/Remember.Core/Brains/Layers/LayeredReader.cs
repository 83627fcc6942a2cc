using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>Answers each question from the layers' facts along that one que, laid over each other.</summary>
internal class LayeredReader(LayeredBrain brain, Transaction tx) : IReadSession
{
    public ProbeResult Probe(Que que, bool withValue = true) => Reader(que, whole: false).Probe(que);

    public Fact? Read(Que que) => Reader(que, whole: true).Read(que);

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue) => Reader(que, whole: true).List(que, limit);

    public void Dispose()
    {
    }

    /// <summary>A tree with what these layers have on the way to a que and, if whole, all beneath it.</summary>
    protected Fact? Along(Que que, IEnumerable<Store> layers, bool whole) => layers
        .Select(layer => Along(que, layer, depth: 0, whole))
        .Reverse()
        .Aggregate((Fact?)null, (lower, upper) => Overlay.Of(upper, lower));

    private TreeReader Reader(Que que, bool whole) =>
        new(Along(que, brain.Layers, whole) ?? FactMap.Empty(brain.CaseSensitive), DateTime.MinValue);

    private Fact? Along(Que que, Store layer, int depth, bool whole)
    {
        var at = que.Take(depth);
        if (layer.Peek(tx, at) is not { } node)
        {
            return null;
        }

        if (depth == 0 && node.Kind != FactKind.Map)
        {
            brain.WarnOfHidingAll(tx.Caller, layer);
        }

        if (node.Kind != FactKind.Map || (whole && depth == que.Count))
        {
            return layer.Recall(tx, at) is { } fact ? Refitting.WithCaseRule(fact, at, brain.CaseSensitive) : null;
        }

        var map = FactMap.Empty(brain.CaseSensitive).WithDeadline(node.Deadline);
        return depth < que.Count && Along(que, layer, depth + 1, whole) is { } child ? map.With(que[depth], child) : map;
    }
}
