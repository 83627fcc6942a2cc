namespace Remember.Yaml.Reading;

/// <summary>Checks a file's nodes and gives them their facts, whether it is YAML or JSON.</summary>
internal static class Nodes
{
    public static void CheckDepth(SourceText source, int position, int depth)
    {
        if (depth > Limits.Depth)
        {
            throw YamlErrors.TooLarge(source.Path, $"line {source.LineNumber(position)} is more than {Limits.Depth} levels deep");
        }
    }

    /// <summary>Called as the count grows, so it also looks for Ctrl+C.</summary>
    public static void CheckCount(ICaller caller, SourceText source, int count)
    {
        if (count > YamlLimits.Nodes)
        {
            throw YamlErrors.TooLarge(source.Path, $"it has more than {YamlLimits.Nodes} maps, lists and scalars");
        }

        if (count % 4096 == 0)
        {
            caller.Stopping.ThrowIfCancellationRequested();
        }
    }

    public static FactList ListOf(YamlEntry[] entries) => new(Array.ConvertAll(entries, entry => entry.Value.Fact));

    public static FactMap MapOf(SourceText source, YamlEntry[] entries, bool caseSensitive)
    {
        bool merges = Array.Exists(entries, entry => entry.IsMerge);
        var own = merges ? Array.FindAll(entries, entry => !entry.IsMerge) : entries;
        var pairs = Array.ConvertAll(own, entry => new Pair(entry.Name!, entry.Value.Fact));
        var map = FactMap.Build(pairs, caseSensitive, null, out string? repeated)
            ?? throw RepeatedKey(source, own, repeated!, caseSensitive);
        return merges ? Merges.Apply(entries, map) : map;
    }

    private static MemoryException RepeatedKey(SourceText source, YamlEntry[] entries, string key, bool caseSensitive)
    {
        var same = Array.FindAll(entries, entry => KeyRule.Comparer(caseSensitive).Equals(entry.Name, key));
        int line = source.LineNumber(same[0].Start);
        return source.Invalid(same[1].Start, same[0].Name == same[1].Name
            ? $"the key {Quoting.Key(key)} is already on line {line}. Remove or rename one."
            : $"the key {Quoting.Key(key)} differs only in case from the one on line {line}. "
                + "Rename one, or open the file with the option CaseSensitive.");
    }
}
