using Remember.Core.Brains;

namespace RememberModule.Provider;

// Finding and listing items. None of it reads further down than the level that was asked for.
public sealed partial class RememberProvider
{
    private WildcardPattern? FilterPattern =>
        string.IsNullOrEmpty(Filter) ? null : WildcardPattern.Get(Filter, WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant);

    protected override bool ItemExists(string path) => Ask(path, place => place.Peek() is not null);

    protected override bool IsItemContainer(string path) => Ask(path, place => place.Peek()?.Kind is FactKind.Map or FactKind.List);

    protected override bool HasChildItems(string path) => Ask(path, place => place.List(limit: 1).Count > 0);

    protected override void GetItem(string path) => At(path, WriteItem);

    protected override void GetChildItems(string path, bool recurse) => GetChildItems(path, recurse, uint.MaxValue);

    protected override void GetChildItems(string path, bool recurse, uint depth) =>
        At(path, place => WriteChildren(place, place.Require().Kind, recurse ? depth : 0, FilterPattern));

    protected override void GetChildNames(string path, ReturnContainers returnContainers) => At(path, place =>
    {
        var filter = FilterPattern;
        string parent = place.Path;
        var children = place.Peek() is { Kind: FactKind.Scalar } leaf && !place.Que.IsRoot ? [new Child(place.Que.Last, leaf)] : place.List();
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

    private void WriteItem(Place place)
    {
        if (place.Peek() is { } node)
        {
            object? key = place.Que.IsRoot ? null
                : place.Core.IsElement(place.Que) && Que.IsIndex(place.Que.Last, int.MaxValue, out int index) ? index
                : place.Que.Last;
            WriteItemObject(new MemoryEntry(place, key, node), place.Path, node.Kind != FactKind.Scalar);
        }
    }

    /// <summary>A whole level comes before anything beneath it, as on the file system.</summary>
    private void WriteChildren(Place place, FactKind kind, uint depth, WildcardPattern? filter)
    {
        string parent = place.Path;
        var children = place.List();
        for (int i = 0; i < children.Count && !Stopping; i++)
        {
            var (key, node) = children[i];
            string name = KeyNames.Escape(key);
            if (filter?.IsMatch(name) != false)
            {
                var entry = new MemoryEntry(place.Child(key), kind == FactKind.List ? i : key, node);
                WriteItemObject(entry, DrivePaths.Join(parent, name), node.Kind != FactKind.Scalar);
            }
        }

        foreach (var (key, node) in children.Where(child => depth > 0 && child.Node.Kind != FactKind.Scalar && !Stopping))
        {
            WriteChildren(place.Child(key), node.Kind, depth - 1, filter);
        }
    }
}
