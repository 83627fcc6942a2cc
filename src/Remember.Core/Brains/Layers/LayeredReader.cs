using Remember.Core.Stores;

namespace Remember.Core.Brains;

/// <summary>Answers each question from just those layers that show at its que.</summary>
internal class LayeredReader(LayeredBrain brain, Transaction tx) : IReadSession
{
    public virtual ProbeResult Probe(Que que, bool withValue = true)
    {
        var probe = Follow(que, brain.Layers).Probe;
        return probe.Node.Scalar is Misfit misfit && (probe.Depth < que.Count || (withValue && !que.IsRoot))
            ? throw misfit.Error
            : probe;
    }

    public Fact? Read(Que que) => Misfit.Refuse(Read(que, brain.Layers));

    public Fact? ReadProtected(Que que) => Read(que, brain.Layers);

    public IReadOnlyList<Child> List(Que que, int limit = int.MaxValue)
    {
        var (probe, showing) = Follow(que, brain.Layers);
        IReadOnlyList<Child> children = probe.Depth < que.Count ? []
            : showing is [var only] ? only.List(tx, que, limit: limit)
            : new TreeReader(Read(que, brain.Layers)!.WithDeadline(probe.Node.Deadline), default).List(Que.Root, limit);

        // With a limit, the caller only asks whether there are any children.
        var misfit = children.Select(child => child.Node).Append(probe.Node).FirstOrDefault(node => node.Scalar is Misfit).Scalar;
        return limit == int.MaxValue && misfit is Misfit found ? throw found.Error : children;
    }

    public void Dispose()
    {
    }

    /// <summary>What some layers show at a que. That is a misfit if one is on the way.</summary>
    public Fact? Read(Que que, IEnumerable<Store> layers) => Follow(que, layers) switch
    {
        ({ Node.Scalar: Misfit misfit }, _) => misfit,
        var (probe, _) when probe.Depth < que.Count => null,
        var (_, showing) => showing
            .Select(layer => layer.Recall(tx, que) is { } fact ? Refitting.WithCaseRule(fact, que, brain.CaseSensitive) : null)
            .Reverse()
            .Aggregate((Fact?)null, (lower, upper) => Overlay.Of(upper, lower)),
    };

    /// <summary>How far a que leads through some layers, and which of them show there.</summary>
    protected (ProbeResult Probe, List<Store> Showing) Follow(Que que, IEnumerable<Store> layers)
    {
        var (probe, showing) = (new ProbeResult(0, Node.Map), layers.ToList());
        for (int depth = 0; depth <= que.Count && probe.Node.Kind != FactKind.Scalar; depth++)
        {
            var found = showing.Select(layer => (Layer: layer, Node: Peek(layer, que.Take(depth))))
                .Where(one => one.Node is not null)
                .ToList();
            if (found.Count == 0)
            {
                break;
            }

            // Maps merge, down to the first thing that is none. A misfit there was meant as a map too.
            var maps = found.TakeWhile(one => one.Node?.Kind == FactKind.Map).ToList();
            var other = found.ElementAtOrDefault(maps.Count);
            var shown = maps.Count == 0 || other.Node?.Scalar is Misfit ? [other] : maps;
            (probe, showing) = (new ProbeResult(depth, shown[0].Node!.Value), shown.ConvertAll(one => one.Layer));
        }

        return (probe, showing);
    }

    /// <summary>A file without keys would hide all the lower layers.</summary>
    private Node? Peek(Store layer, Que que) => layer.Peek(tx, que) switch
    {
        { Kind: not FactKind.Map } when que.IsRoot && brain.Layers.Count > 1 && layer.Brain.Location is { } file =>
            Node.Of(Misfit.WithoutKeys(file), Fact.Never),
        var node => node,
    };
}
