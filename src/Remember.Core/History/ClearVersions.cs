namespace Remember.Core.History;

/// <summary>Finds out whether the values that a write protects are, or have been, stored in clear at the same ques.</summary>
internal sealed class ClearVersions
{
    private readonly bool _caseSensitive;

    /// <summary>What is being written, as seen from the brain's root.</summary>
    private readonly Fact _tree;

    /// <summary>The ques that get a protected value and have none now, by their folded names.</summary>
    private readonly Dictionary<string, Que> _open = [];
    private readonly Dictionary<string, Que> _found = [];

    /// <summary>Looks at what the brain has now, so it must come before the write.</summary>
    /// <param name="old">What is at the que, if that is known.</param>
    public ClearVersions(IReadSession session, bool caseSensitive, Que que, Fact fact, Fact? old)
    {
        (_caseSensitive, _tree) = (caseSensitive, Fact.Nest(que, fact, caseSensitive));
        bool exists = session.Probe(que).Depth == que.Count;
        foreach (var place in ProtectedIn(fact, que))
        {
            _open[place.Folded(caseSensitive)] = place;
            Judge(place, old is not null ? old.At(place.Skip(que.Count))
                : exists && session.Probe(place) is var (depth, node) && depth == place.Count ? node.Scalar ?? AnyClearValue
                : null);
        }
    }

    /// <summary>The top-level keys that have a clear version, each as a que. The root stands for all.</summary>
    public IEnumerable<Que> Keys => _found.Values;

    /// <summary>Stands for a map or a list that is not read.</summary>
    private static Fact AnyClearValue => FactMap.Empty();

    /// <summary>Goes back through the history until each que has shown a clear or a protected value.</summary>
    /// <param name="latest">A record that is not in the log yet.</param>
    public void Search(ChangeLog log, HistoryRecord? latest)
    {
        if (_open.Count == 0)
        {
            return;
        }

        var shared = _open.Values.Aggregate((one, other) => one.Take(one.SharedWith(other, StringComparer.Ordinal)));
        foreach (var record in log.Near(shared).Prepend(latest).OfType<HistoryRecord>().TakeWhile(_ => _open.Count > 0))
        {
            foreach (var edit in record.Edits.Reverse().Where(edit => edit.Kind != EditKind.Noted))
            {
                for (int depth = 0; depth < edit.Que.Count; depth++)
                {
                    Judge(edit.Que.Take(depth), AnyClearValue);
                }

                foreach (var place in ProtectedIn(_tree.At(edit.Que), edit.Que).Where(IsOpen))
                {
                    var path = place.Skip(edit.Que.Count);
                    Judge(place, edit.After?.At(path));
                    Judge(place, edit.RenamedTo is not null ? AnyClearValue
                        : edit.Detached is { } tree ? log.Storage.ReadDetached(record, tree, path)
                        : edit.Before?.At(path));
                }
            }
        }
    }

    private static IEnumerable<Que> ProtectedIn(Fact? fact, Que que) => !Envelope.IsIn(fact) ? []
        : fact is Scalar ? [que]
        : fact.Unordered.SelectMany(pair => ProtectedIn(pair.Value, que.Append(pair.Key)));

    private bool IsOpen(Que place) => _open.ContainsKey(place.Folded(_caseSensitive));

    /// <summary>A protected version ends the search too, since its own write dropped the clear ones before it.</summary>
    private void Judge(Que place, Fact? version)
    {
        if (version is not (null or Scalar { Value: null })
            && _open.Remove(place.Folded(_caseSensitive)) && !Envelope.Is(version))
        {
            var key = place.Take(Math.Min(place.Count, 1));
            _found[key.Folded(_caseSensitive)] = key;
        }
    }
}
