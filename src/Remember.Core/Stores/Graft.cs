namespace Remember.Core.Stores;

/// <summary>Puts the walk of a mount into that of the brain around it, as <see cref="MapPaths"/> does with facts.</summary>
/// <param name="path">Where the mount is, from the top of the outer walk.</param>
/// <param name="inner">The mount's walk, or null if it is empty. Then it only hides what the outer brain has there.</param>
internal sealed class Graft(Que path, IEnumerable<Visit>? inner, bool caseSensitive)
{
    public IEnumerable<Visit> Onto(IEnumerable<Visit> outer)
    {
        // The depth of the next map on the way to the mount. It is null once the mount's place has been passed.
        int? awaited = 0;
        int hiddenBeneath = int.MaxValue;
        foreach (var visit in outer.SelectMany(step => step.OpenedTo(IsOnPath(step) ? path.Count : 0)))
        {
            if (visit.Depth > hiddenBeneath)
            {
                continue;
            }

            hiddenBeneath = int.MaxValue;
            IEnumerable<Visit> steps = [visit];
            if (visit.Depth < awaited)
            {
                (steps, awaited) = (From(awaited.Value).Append(visit), null);
            }
            else if (visit.Depth == awaited && IsOnPath(visit))
            {
                awaited = visit.Depth < path.Count && visit.Fact is FactMap ? awaited + 1 : null;
                if (awaited is null && (inner is not null || visit.Depth == path.Count))
                {
                    (steps, hiddenBeneath) = (From(visit.Depth, visit.Key), visit.Depth);
                }
            }

            foreach (var step in steps)
            {
                yield return step;
            }
        }

        foreach (var step in awaited is { } depth ? From(depth) : [])
        {
            yield return step;
        }
    }

    private bool IsOnPath(Visit visit) =>
        visit.Depth == 0 || (visit.Depth <= path.Count && KeyRule.Comparer(caseSensitive).Equals(visit.Key, KeyAt(visit.Depth)));

    private string KeyAt(int depth) => depth == 0 ? "" : path[depth - 1];

    /// <summary>The maps that lead from that depth to the mount, and then the mount's own walk.</summary>
    private IEnumerable<Visit> From(int depth, string? spelling = null) => inner is null ? [] : Enumerable
        .Range(depth, path.Count - depth)
        .Select(level => new Visit(level, KeyAt(level), FactMap.Empty(caseSensitive), Opens: true))
        .Concat(inner.Select(step => step with { Depth = step.Depth + path.Count, Key = step.Depth == 0 ? path.Last : step.Key }))
        .Select(step => step.Depth == depth && spelling is not null ? step with { Key = spelling } : step);
}
