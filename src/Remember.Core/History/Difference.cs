namespace Remember.Core.History;

/// <summary>Finds the edits that turn one fact into another, so that a small change to a large fact is kept small.</summary>
internal static class Difference
{
    /// <summary>A fact of up to this <see cref="Fact.Weight"/>, some 300 nodes, is simply kept whole.</summary>
    public const long Small = 32 * 1024;

    public static IEnumerable<Edit> Between(Que que, Fact before, Fact after)
    {
        if (before.SameAs(after))
        {
            return [];
        }

        var (parts, count) = (before, after) switch
        {
            _ when before.Weight() <= Small => (null, 0),
            (FactMap old, FactMap map) when old.TypeName == map.TypeName =>
                (OfMaps(que, old, map), Math.Max(old.Count, map.Count)),
            (FactList old, FactList list) => (OfLists(que, old.Elements, list.Elements), Math.Max(old.Count, list.Count)),
            _ => (null, 0),
        };
        return parts is null || parts.Count > (count + 1) / 2
            ? [Replacement(que, before, after)]
            : parts.SelectMany(part => part.Kind == EditKind.Set ? Between(part.Que, part.Before!, part.After!) : [part]);
    }

    private static Edit Replacement(Que que, Fact before, Fact after) =>
        new(EditKind.Set, que) { Before = before, After = after };

    /// <summary>Gives null if the keys that stay have changed their order or their spelling.</summary>
    private static List<Edit>? OfMaps(Que que, FactMap before, FactMap after)
    {
        static IEnumerable<string> Common(FactMap map, FactMap other) =>
            map.Children.Select(pair => pair.Key).Where(key => other.Child(key) is not null);

        if (!Common(before, after).SequenceEqual(Common(after, before)))
        {
            return null;
        }

        var edits = new List<Edit>();
        string? previous = null;
        foreach (var (key, old) in before.Children)
        {
            if (after.Child(key) is not { } now)
            {
                edits.Add(new Edit(EditKind.Removed, que.Append(key)) { Before = old, PreviousKey = previous });
                continue;
            }

            previous = key;
            if (!old.SameAs(now))
            {
                edits.Add(Replacement(que.Append(key), old, now));
            }
        }

        edits.AddRange(after.Children
            .Where(pair => before.Child(pair.Key) is null)
            .Select(pair => new Edit(EditKind.Added, que.Append(pair.Key)) { After = pair.Value }));
        return edits;
    }

    private static List<Edit> OfLists(Que que, IReadOnlyList<Fact> before, IReadOnlyList<Fact> after)
    {
        Que At(int index) => que.Append(Que.KeyOf(index));
        if (before.Count == after.Count)
        {
            return [.. Enumerable.Range(0, before.Count)
                .Where(index => !before[index].SameAs(after[index]))
                .Select(index => Replacement(At(index), before[index], after[index]))];
        }

        int shorter = Math.Min(before.Count, after.Count);
        int head = Enumerable.Range(0, shorter).TakeWhile(index => before[index].SameAs(after[index])).Count();
        int tail = Enumerable.Range(1, shorter - head).TakeWhile(back => before[^back].SameAs(after[^back])).Count();
        var edits = new List<Edit>();
        for (int index = before.Count - tail - 1; index >= head; index--)
        {
            edits.Add(new Edit(EditKind.Removed, At(index)) { Before = before[index], ListLength = index + tail });
        }

        for (int index = head; index < after.Count - tail; index++)
        {
            edits.Add(new Edit(EditKind.Added, At(index)) { After = after[index], ListLength = index + tail + 1 });
        }

        return edits;
    }
}
