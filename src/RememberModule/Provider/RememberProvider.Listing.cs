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
        var entries = Entries(location, location.Require().Kind, recurse ? depth : 0, ListedElement.Around(location));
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
            var entry = new MemoryEntry(location, location.Key, node) { Element = ListedElement.Around(location) };
            WriteItemObject(entry, location.Path, node.Kind != FactKind.Scalar);
        }
    }

    /// <summary>A whole level comes before anything beneath it, as on the file system.</summary>
    private IEnumerable<MemoryEntry> Entries(Location location, FactKind kind, uint depth, ListedElement? outer)
    {
        var children = location.List();

        // An index names an element only until the list changes, so its entry must know what the element holds.
        bool isOuterList = outer is null && kind == FactKind.List && CallingCommand.Of(this)?.IsCompletion() != true;
        var list = isOuterList ? location.Read() : null;
        var level = children.Select((child, index) =>
            new MemoryEntry(location.Child(child.Key), kind == FactKind.List ? index : child.Key, location.NodeOf(child))
            {
                Element = list is null ? outer : new ListedElement(location.Child(child.Key), list.Child(child.Key)),
            });
        return depth == 0 ? level : WithBeneath([.. level], depth - 1);
    }

    private IEnumerable<MemoryEntry> WithBeneath(List<MemoryEntry> level, uint depth) => level.Concat(level
        .Where(entry => entry.PSIsContainer && !Stopping)
        .SelectMany(entry => Entries(new Location(entry.Store, entry.At), entry.Node.Kind, depth, entry.Element)));
}
