namespace Remember.Yaml.Reading;

/// <summary>What is asked of a file's nodes, whether it is YAML or JSON.</summary>
internal static class Checks
{
    public static void Depth(SourceText source, int position, int depth)
    {
        if (depth > Limits.Depth)
        {
            throw YamlErrors.TooLarge(source.Path, $"line {source.LineNumber(position)} is more than {Limits.Depth} levels deep");
        }
    }

    /// <summary>Called as the count grows, so it also looks for Ctrl+C.</summary>
    public static void Nodes(ICaller caller, SourceText source, int count)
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

    public static MemoryException RepeatedKey(SourceText source, YamlEntry[] entries, string key, bool caseSensitive)
    {
        var same = Array.FindAll(entries, entry => !entry.IsMerge && KeyRule.Comparer(caseSensitive).Equals(entry.Name, key));
        int line = source.LineNumber(same[0].Start);
        return source.Invalid(same[1].Start, same[0].Name == same[1].Name
            ? $"the key {Quoting.Key(key)} is already on line {line}. Remove or rename one."
            : $"the key {Quoting.Key(key)} differs only in case from the one on line {line}. "
                + "Rename one, or open the file with the option CaseSensitive.");
    }
}
