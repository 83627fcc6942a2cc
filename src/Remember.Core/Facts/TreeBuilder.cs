namespace Remember.Core.Facts;

/// <summary>A part of a tree.</summary>
/// <param name="Fact">The start of the tree or, if it continues it, more children for the map or list at the path.</param>
/// <param name="Continues">Which of those two it is.</param>
internal sealed record TreePart(Que Path, Fact Fact, bool Continues);

/// <summary>Puts the facts of a walk together again.</summary>
internal sealed class TreeBuilder
{
    /// <summary>The maps and lists that are open, outermost first.</summary>
    private readonly List<Level> _open = [];

    /// <exception cref="FormatException">A map has the same key twice.</exception>
    public static Fact? Build(IEnumerable<Visit> walk) => Parts(walk, long.MaxValue).SingleOrDefault()?.Fact;

    /// <summary>The tree in parts of about that <see cref="Fact.Weight"/>, to be stored one after another.</summary>
    /// <exception cref="FormatException">A map has the same key twice in one part.</exception>
    public static IEnumerable<TreePart> Parts(IEnumerable<Visit> walk, long weight)
    {
        var builder = new TreeBuilder();
        long gathered = 0;
        foreach (var visit in walk)
        {
            while (builder._open.Count > visit.Depth)
            {
                if (builder.Close() is { } rest)
                {
                    yield return rest;
                }
            }

            if (visit.Opens)
            {
                builder._open.Add(new Level(visit.Key, visit.Fact));
            }
            else if (visit.Depth == 0)
            {
                yield return new TreePart(Que.Root, visit.Fact, Continues: false);
                yield break;
            }
            else
            {
                builder._open[^1].Children.Add(new(visit.Key, visit.Fact));
            }

            if (weight < long.MaxValue && (gathered += visit.Key.Length + visit.Fact.Weight()) >= weight)
            {
                gathered = 0;
                yield return builder.HandOut();
            }
        }

        while (builder._open.Count > 0)
        {
            if (builder.Close() is { } rest)
            {
                yield return rest;
            }
        }
    }

    /// <summary>The children of the top, each whole.</summary>
    public static IEnumerable<Pair> Children(IEnumerable<Visit> walk)
    {
        var inside = new List<Visit>();
        foreach (var visit in walk.SelectMany(visit => visit.OpenedTo(1)).Skip(1))
        {
            if (visit.Depth == 1 && inside.Count > 0)
            {
                yield return new(inside[0].Key, Build(inside)!);
                inside.Clear();
            }

            if (visit is { Depth: 1, Opens: false })
            {
                yield return new(visit.Key, visit.Fact);
            }
            else
            {
                inside.Add(visit with { Depth = visit.Depth - 1 });
            }
        }

        if (inside.Count > 0)
        {
            yield return new(inside[0].Key, Build(inside)!);
        }
    }

    private TreePart? Close()
    {
        var level = _open[^1];
        var part = level.IsHandedOut && level.Children.Count == 0 ? null : PassUp(_open.Count - 1);
        _open.RemoveAt(_open.Count - 1);
        return part;
    }

    /// <summary>Takes all that has gathered, and leaves the levels open for more.</summary>
    private TreePart HandOut()
    {
        for (int depth = _open.Count - 1; ; depth--)
        {
            if (PassUp(depth) is { } part)
            {
                return part;
            }
        }
    }

    /// <summary>Gives what a level has gathered to the level above or, if its start has already gone, as a part.</summary>
    private TreePart? PassUp(int depth)
    {
        var level = _open[depth];
        bool continues = level.IsHandedOut;
        var fact = level.Take();
        if (depth > 0 && !continues)
        {
            _open[depth - 1].Children.Add(new(level.Key, fact));
            return null;
        }

        var way = _open[..(depth + 1)];
        var path = new Que([.. way.Skip(1).Select(open => open.Key)]);
        return new TreePart(path, fact.WithDeadline(way.Min(open => open.Empty.Deadline)), continues);
    }

    private sealed record Level(string Key, Fact Empty)
    {
        public List<Pair> Children { get; } = [];

        public bool IsHandedOut { get; private set; }

        public Fact Take()
        {
            Pair[] pairs = [.. Children];
            Children.Clear();
            IsHandedOut = true;
            if (Empty is not FactMap map)
            {
                return Empty.Holding(pairs);
            }

            var built = FactMap.Build(pairs, map.CaseSensitive, map.TypeName, out string? twin)
                ?? FactMap.Build(pairs, caseSensitive: true, map.TypeName, out twin)
                ?? throw new FormatException($"An object has the key {Quoting.Key(twin!)} twice.");
            return built.WithDeadline(map.Deadline).WithOrigin(map.Origin);
        }
    }
}
