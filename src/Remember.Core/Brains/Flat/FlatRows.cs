using FlatRow = System.Collections.Generic.KeyValuePair<string, string?>;

namespace Remember.Core.Brains;

/// <summary>
/// Rows of text under dotted names, seen as a tree. A name that has a value and also starts other names becomes a map
/// with that value under the empty key, as in a hive.
/// </summary>
internal sealed class FlatRows
{
    private readonly bool _caseSensitive;

    /// <summary>Each row by the name that its que would get, which may be spelt otherwise than the name it has.</summary>
    private readonly Dictionary<string, FlatRow> _rows;

    public FlatRows(IReadOnlyList<FlatRow> rows, bool caseSensitive)
    {
        _caseSensitive = caseSensitive;
        _rows = new(KeyRule.Comparer(caseSensitive));
        Tree = FactMap.Empty(caseSensitive);
        foreach (var row in rows)
        {
            var que = DottedNames.Split(row.Key);
            if (que.Count > Limits.Depth)
            {
                throw Limits.TooDeep(que.Take(3));
            }

            Tree = Add(Tree, que, 0, new Scalar(row.Value));
            _rows[DottedNames.Join(que)] = row;
        }
    }

    public Fact Tree { get; }

    /// <summary>What to set and remove so that the rows hold another tree. Rows that are right already are not touched.</summary>
    public List<FlatRow> ChangesFor(Fact tree)
    {
        var wanted = Rows(tree, Que.Root).ToList();
        var gone = _rows.Keys.Except(wanted.Select(row => row.Key), _rows.Comparer);
        var changes = gone.Select(name => new FlatRow(_rows[name].Key, null)).ToList();
        foreach (var (name, text) in wanted)
        {
            bool exists = _rows.TryGetValue(name, out var row);
            if (exists && row.Value == text)
            {
                continue;
            }

            if (text is null)
            {
                throw FlatBrain.CannotHold("$null", DottedNames.Split(name));
            }

            changes.Add(new(exists ? row.Key : name, text));
        }

        return changes;
    }

    private Fact Add(Fact? node, Que que, int depth, Scalar value)
    {
        if (depth == que.Count)
        {
            return node switch
            {
                null => value,
                FactMap map when map.Child("") is null => map.With("", value),
                _ => throw Errors.DuplicateKey(que.Parent, que.Last),
            };
        }

        var parent = node switch
        {
            null => FactMap.Empty(_caseSensitive),
            FactMap map => map,
            _ => FactMap.Empty(_caseSensitive).With("", node),
        };
        return parent.With(que[depth], Add(parent.Child(que[depth]), que, depth + 1, value));
    }

    private IEnumerable<FlatRow> Rows(Fact fact, Que que)
    {
        if (fact is Scalar scalar)
        {
            return [new(DottedNames.Join(que), (string?)scalar.Value)];
        }

        return fact.Children.SelectMany(pair =>
        {
            bool isOwnValue = pair is { Key: "", Value: Scalar } && TakesOwnName(fact, que);
            return Rows(pair.Value, isOwnValue ? que : que.Append(pair.Key));
        });
    }

    /// <summary>
    /// Alone under its parent's name, a value would read back as the parent. That is right only if it did so before.
    /// </summary>
    private bool TakesOwnName(Fact map, Que que) => !que.IsRoot && !_rows.ContainsKey(DottedNames.Join(que.Append("")))
        && (map.Children.Count > 1 || _rows.ContainsKey(DottedNames.Join(que)));
}
