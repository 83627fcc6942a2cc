using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>Answers each question from just those layers that show at its que.</summary>
internal class LayeredReader(LayeredBrain brain, Transaction tx) : IReadSession
{
    public ProbeResult Probe(Que que, bool withValue = true) => Follow(que, brain.Layers).Probe;

    public Fact? Read(Que que) => Read(que, brain.Layers);

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue) => Follow(que, brain.Layers) switch
    {
        var (probe, _) when probe.Depth < que.Count => [],
        (_, [var only]) => only.List(tx, que, limit: limit),
        var (probe, _) => new TreeReader(Read(que)!.WithDeadline(probe.Node.Deadline), default).List(Que.Root, limit),
    };

    public void Dispose()
    {
    }

    protected Fact? Read(Que que, IEnumerable<Store> layers) =>
        Follow(que, layers) is var (probe, showing) && probe.Depth < que.Count ? null : showing
            .Select(layer => layer.Recall(tx, que) is { } fact ? Refitting.WithCaseRule(fact, que, brain.CaseSensitive) : null)
            .Reverse()
            .Aggregate((Fact?)null, (lower, upper) => Overlay.Of(upper, lower));

    /// <summary>How far a que leads through some layers, and which of them show there.</summary>
    protected (ProbeResult Probe, List<Store> Showing) Follow(Que que, IEnumerable<Store> layers)
    {
        var (probe, showing) = (new ProbeResult(0, Node.Map), layers.ToList());
        for (int depth = 0; depth <= que.Count && probe.Node.Kind != FactKind.Scalar; depth++)
        {
            var found = showing.Select(layer => (Layer: layer, Node: layer.Peek(tx, que.Take(depth))))
                .Where(one => one.Node is not null)
                .ToList();
            if (found is not [var (top, node), ..])
            {
                break;
            }

            if (depth == 0)
            {
                found.FindAll(one => one.Node?.Kind != FactKind.Map).ForEach(one => brain.WarnOfHidingAll(tx.Caller, one.Layer));
            }

            probe = new ProbeResult(depth, node!.Value);
            showing = probe.Node.Kind == FactKind.Map
                ? [.. found.TakeWhile(one => one.Node?.Kind == FactKind.Map).Select(one => one.Layer)]
                : [top];
        }

        return (probe, showing);
    }
}
