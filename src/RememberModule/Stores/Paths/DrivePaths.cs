namespace RememberModule.Stores;

/// <summary>
/// The syntax of the provider's paths: a root that names a store and ends in a colon, then a name for each key, as in
/// <c>Memory:/job/42</c>. PowerShell asks about a path many times for one command, so nothing here looks at a store.
/// </summary>
internal static class DrivePaths
{
    /// <summary>How a PSPath names the provider.</summary>
    public const string Qualifier = @"RememberModule\Remember";

    /// <summary>The name, and the root, of the drive that shows the current store.</summary>
    public const string Default = "Memory";

    public static readonly char Separator = Path.DirectorySeparatorChar;

    private static readonly char OtherSeparator = Separator == '/' ? '\\' : '/';

    public static bool IsDefault(string root) => root.Equals(Default, StringComparison.OrdinalIgnoreCase);

    public static string Normalize(string? path) => path?.Replace(OtherSeparator, Separator) ?? "";

    public static string Join(string? parent, string? child) =>
        string.IsNullOrEmpty(parent) ? Normalize(child) : $"{Trim(parent)}{Separator}{Normalize(child).TrimStart(Separator)}";

    public static string Format(string root, IEnumerable<string> keys) =>
        $"{root}:{Separator}{string.Join(Separator, keys.Select(KeyNames.Escape))}";

    /// <summary>The root, without its colon, and the que; or null for text that has no root.</summary>
    public static (string Root, Que Que)? Parse(string path)
    {
        int colon = path.IndexOf(':');
        if (colon <= 0)
        {
            return null;
        }

        var keys = Names(path[(colon + 1)..]).Select(KeyNames.Unescape);
        return (path[..colon], new Que([.. keys]));
    }

    public static string Leaf(string path)
    {
        string trimmed = Trim(path);
        return IsRoot(trimmed) ? trimmed + Separator : trimmed[(trimmed.LastIndexOf(Separator) + 1)..];
    }

    /// <summary>The path one level up, or nothing for <paramref name="top"/> and for a path of one name.</summary>
    public static string Parent(string path, string? top)
    {
        string trimmed = Trim(path);
        int last = trimmed.LastIndexOf(Separator);
        if (last < 0 || trimmed == Trim(top))
        {
            return "";
        }

        // PowerShell walks up until it is back at the very text that it gave as the top.
        string parent = trimmed[..last].TrimEnd(Separator);
        return parent.Length == 0 || (IsRoot(parent) && parent != top) ? parent + Separator : parent;
    }

    /// <summary>The way from one path to another, or the whole of the second if they are in different stores.</summary>
    public static string Relative(string? from, string to)
    {
        List<string> start = Names(from), end = Names(to);
        int shared = start.Zip(end)
            .TakeWhile((both, depth) => KeyRule.Comparer(caseSensitive: depth > 0).Equals(both.First, both.Second))
            .Count();
        string way = string.Join(Separator, shared == 0 ? end : [.. start.Skip(shared).Select(_ => ".."), .. end.Skip(shared)]);
        return IsRoot(way) ? way + Separator : way;
    }

    private static bool IsRoot(string trimmed) => trimmed.EndsWith(':') && !trimmed.Contains(Separator);

    private static string Trim(string? path) => Normalize(path).TrimEnd(Separator);

    private static List<string> Names(string? path)
    {
        var names = new List<string>();
        foreach (string name in Normalize(path).Split(Separator, StringSplitOptions.RemoveEmptyEntries))
        {
            if (name is not ("." or ".."))
            {
                names.Add(name);
            }
            else if (name is ".." && names.Count > 0)
            {
                names.RemoveAt(names.Count - 1);
            }
        }

        return names;
    }
}
