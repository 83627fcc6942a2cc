using Remember.Yaml.Writing;

namespace Remember.Yaml.Files;

/// <summary>Combines two sets of changes to one tree: ours, and those that someone saved meanwhile.</summary>
internal static class Reconciler
{
    /// <exception cref="MemoryException">Both changed the same fact, to different things.</exception>
    public static Fact Combine(Fact original, Fact ours, Fact theirs, string file) =>
        Combine(original, ours, theirs, Que.Root, file)!;

    private static Fact? Combine(Fact? original, Fact? ours, Fact? theirs, Que que, string file)
    {
        if (Same(original, ours) || Same(ours, theirs))
        {
            return theirs;
        }

        if (Same(original, theirs))
        {
            return ours;
        }

        switch (original, ours, theirs)
        {
            case (null or FactMap, FactMap, FactMap combined):
                foreach (string key in ours.Children.Concat(original?.Children ?? []).Select(pair => pair.Key).Distinct())
                {
                    var child = Combine(original?.Child(key), ours.Child(key), theirs.Child(key), que.Append(key), file);
                    combined = child is null ? combined.Without([key]) : combined.With(key, child);
                }

                return combined;

            // Any other change to a list is by index, and their edit may have given each index another element.
            case (FactList before, FactList after, FactList edited) when Extends(after, before):
                return edited.Append([.. after.Elements.Skip(before.Count)]);
            case (FactList before, FactList after, FactList edited) when Extends(edited, before):
                return after.Append([.. edited.Elements.Skip(before.Count)]).WithOrigin(edited.Origin);
            default:
                throw YamlErrors.Conflict(file, que);
        }
    }

    private static bool Same(Fact? one, Fact? other) => one is null || other is null ? one == other : Meaning.Same(one, other);

    private static bool Extends(FactList list, FactList start) =>
        list.Count >= start.Count && start.Elements.Zip(list.Elements).All(both => Same(both.First, both.Second));
}
