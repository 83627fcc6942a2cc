namespace Remember.Yaml;

/// <summary>The documented bounds on a file, beyond the depth that <see cref="Limits"/> sets for every brain.</summary>
internal static class YamlLimits
{
    public const int Bytes = 500_000_000;

    /// <summary>Maps, lists and scalars spelt out in the file.</summary>
    public const int Nodes = Limits.ValueNodes;

    /// <summary>Maps, lists and scalars that aliases stand for. A few lines of aliases to aliases can mean billions.</summary>
    public const int AliasedNodes = 1_000_000;
}
