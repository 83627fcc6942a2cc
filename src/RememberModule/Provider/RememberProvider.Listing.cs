namespace RememberModule.Provider;

// Finding and listing items. None of it reads further down than the level that was asked for.
public abstract partial class RememberProvider
{
    /// <summary>What a listing has read ahead serves only until the rest of the pipeline writes.</summary>
    private long _changesBeforeListing;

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
        _changesBeforeListing = Tx.Changes;
        var entries = Entries(location, location.Require(), recurse ? depth : 0, ListedElement.Around(location));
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
    private IEnumerable<MemoryEntry> Entries(Location location, Node node, uint depth, ListedElement? outer, Fact? known = null)
    {
        var children = location.List(node, known);

        // An index names an element only until the list changes, so its entry must know what the element holds.
        bool isOuterList = outer is null && node.Kind == FactKind.List && CallingCommand.Of(this)?.IsCompletion() != true;
        var list = isOuterList ? known ?? location.Read() : null;
        var level = children.Select((child, index) =>
            new MemoryEntry(location.Child(child.Key), node.Kind == FactKind.List ? index : child.Key, location.NodeOf(child))
            {
                Element = list is null ? outer : new ListedElement(location.Child(child.Key), list.Child(child.Key)),
            });
        if (depth == 0)
        {
            return level;
        }

        List<MemoryEntry> listed = [.. level];
        return listed.Exists(entry => entry.PSIsContainer) ? listed.Concat(Beneath(location, listed, depth - 1, known)) : listed;
    }

    /// <summary>With no limit on the depth, small maps and lists are read ahead.</summary>
    private IEnumerable<MemoryEntry> Beneath(Location location, List<MemoryEntry> level, uint depth, Fact? known)
    {
        bool ReadsAhead() => depth > Limits.Depth && Tx.Changes == _changesBeforeListing;

        using var ahead = location.ReadAhead(level.Select(entry => entry.Name), known).GetEnumerator();
        foreach (var entry in level.TakeWhile(_ => !Stopping))
        {
            var fact = ReadsAhead() && ahead.MoveNext() ? ahead.Current : null;
            var place = location with { Que = entry.At };
            foreach (var inner in entry.PSIsContainer ? Entries(place, entry.Node, depth, entry.Element, fact) : [])
            {
                yield return inner;
            }
        }
    }
}
