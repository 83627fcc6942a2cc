namespace RememberModule.Provider;

// Finding and listing items. None of it reads further down than the level that was asked for.
public abstract partial class RememberProvider
{
    /// <summary>PowerShell takes any exception from here for "no", which would make a damaged store look empty.</summary>
    protected override bool ItemExists(string path) => Guard(path, terminate: true, () =>
    {
        try
        {
            return Location.Find(path, SessionState)?.Peek() is not null;
        }
        catch (MemoryException) when (CallingCommand.Of(this)?.Is("Test-Path", "Resolve-Path", "Convert-Path") != true)
        {
            // The command goes on to use the item, and meets the failure there.
            return true;
        }
    });

    protected override bool IsItemContainer(string path) =>
        Ask(path, location => location.Peek()?.Kind is FactKind.Map or FactKind.List);

    protected override bool HasChildItems(string path) => Ask(path, location => location.List(limit: 1).Count > 0);

    protected override void GetItem(string path) => At(path, WriteItem);

    protected override void GetChildItems(string path, bool recurse) => GetChildItems(path, recurse, uint.MaxValue);

    protected override void GetChildItems(string path, bool recurse, uint depth) => At(path, location =>
    {
        var entries = Entries(location, location.Require().Kind, recurse ? depth : 0);
        if (FilterPattern is { } filter)
        {
            entries = entries.Where(entry => filter.IsMatch(entry.PSChildName));
        }

        // Tab lists a whole level to match one word, and most of that time would go on properties that it never reads.
        if (CallingCommand.Of(this) is { } command && command.IsCompletion())
        {
            command.WriteObject(entries, enumerateCollection: true);
            return;
        }

        foreach (var entry in entries)
        {
            WriteItemObject(entry, (location with { Que = entry.At }).Path, entry.PSIsContainer);
        }
    });

    /// <summary>Takes the wildcard of one level as a filter, so that PowerShell is not handed every name to try it on.</summary>
    protected override bool ConvertPath(string path, string filter, ref string updatedPath, ref string updatedFilter)
    {
        (updatedPath, updatedFilter) = (path, path);
        return string.IsNullOrEmpty(filter) && Include is not { Count: > 0 } && WildcardPattern.ContainsWildcardCharacters(path);
    }

    protected override void GetChildNames(string path, ReturnContainers returnContainers) => At(path, location =>
    {
        var filter = FilterPattern;
        string parent = location.Path;
        var children = location.Peek() is { Kind: FactKind.Scalar } leaf && !location.Que.IsRoot
            ? [new Child(location.Que.Last, leaf)]
            : location.List();
        foreach (var (key, node) in children)
        {
            string name = KeyNames.Escape(key);
            bool isContainer = node.Kind != FactKind.Scalar;
            if (filter?.IsMatch(name) != false || (isContainer && returnContainers == ReturnContainers.ReturnAllContainers))
            {
                WriteItemObject(name, DrivePaths.Join(parent, name), isContainer);
            }
        }
    });

    private void WriteItem(Location location)
    {
        if (location.Peek() is { } node)
        {
            var entry = location.Key is int index
                ? new MemoryEntry(location, index, node) { Seen = location.Read(), Mark = ListMark.At(location.Parent) }
                : new MemoryEntry(location, location.Que.IsRoot ? null : location.Que.Last, node);
            WriteItemObject(entry, location.Path, node.Kind != FactKind.Scalar);
        }
    }

    /// <summary>A whole level comes before anything beneath it, as on the file system.</summary>
    private IEnumerable<MemoryEntry> Entries(Location location, FactKind kind, uint depth)
    {
        var children = location.List();

        // An index names an element only until the list changes, so its entry must know what the element holds.
        bool needsValues = kind == FactKind.List && children.Any(child => child.Node.Kind != FactKind.Scalar)
            && CallingCommand.Of(this)?.IsCompletion() != true;
        var list = needsValues ? location.Read() : null;
        var mark = kind == FactKind.List ? new ListMark(location, children.Count) : null;
        var level = children.Select((child, index) =>
            new MemoryEntry(location.Child(child.Key), kind == FactKind.List ? index : child.Key, location.NodeOf(child))
            {
                Seen = list?.Child(child.Key),
                Mark = mark,
            });
        return depth == 0 ? level : level.Concat(children
            .Where(child => child.Node.Kind != FactKind.Scalar && !Stopping)
            .SelectMany(child => Entries(location.Child(child.Key), child.Node.Kind, depth - 1)));
    }
}
