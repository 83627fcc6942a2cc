namespace RememberModule.Stores;

/// <summary>A que in a store, as the drive sees it: an empty mount, and the way to it, are maps.</summary>
internal sealed record Location(MemoryStore Store, Que Que)
{
    public Store Core => Store.Core;

    public Location Parent => this with { Que = Que.Parent };

    /// <summary>A map's key, a list's index, or null for the root.</summary>
    public object? Key => Que.IsRoot ? null
        : Core.IsElement(Tx, Que) && Que.IsIndex(Que.Last, int.MaxValue, out int index) ? index
        : Que.Last;

    /// <summary>The provider's path for it, which leads here whatever becomes of drives and of the current store.</summary>
    public string Path => DrivePaths.Format(StoreRoots.Of(Store), Que);

    /// <summary>Where a provider's path leads, or null if it is not one.</summary>
    public static Location? Find(string path, SessionState session)
    {
        if (DrivePaths.Parse(path) is not var (root, que))
        {
            return null;
        }

        var store = DrivePaths.IsDefault(root) ? CurrentStore.Get(session) : StoreRoots.Find(root);
        return new Location(store ?? throw DriveErrors.UnknownStore(path), Limits.Check(que));
    }

    public Location Child(string key) => this with { Que = Que.Append(key) };

    public Node? Peek() => Core.Peek(Tx, Que, withMountPoints: true);

    public Node Require() => Peek() ?? throw DriveErrors.ItemNotFound(Que);

    public IReadOnlyList<Child> List(int limit = int.MaxValue) => Core.List(Tx, Que, withMountPoints: true, limit);

    /// <summary>The children, from the fact here if that has been read ahead.</summary>
    public IReadOnlyList<Child> List(Node node, Fact? known) =>
        known is null ? List() : [.. known.Children.Select(pair => new Child(pair.Key, Node.Of(pair.Value, node.Deadline)))];

    /// <summary>For each listed key in turn, its fact if that is small enough to read ahead, which saves a query.</summary>
    public IEnumerable<Fact?> ReadAhead(IEnumerable<string> keys, Fact? known)
    {
        using var ahead = (known?.Children ?? Core.RecallSmall(Tx, Que)).GetEnumerator();
        foreach (string key in keys)
        {
            yield return ahead.MoveNext() && ahead.Current.Key == key ? ahead.Current.Value : null;
        }
    }

    /// <summary>The node of a child that was listed, with its value even if the listing left that unread.</summary>
    public Node NodeOf(Child child) =>
        child.Node is { Kind: FactKind.Scalar, Scalar: null } ? Child(child.Key).Peek() ?? child.Node : child.Node;

    public Fact Read() =>
        Core.Recall(Tx, Que) ?? (Require().Kind == FactKind.Map ? FactMap.Empty() : throw DriveErrors.ItemNotFound(Que));

    /// <summary>With a wildcard, the indexes would shift between one element and the next, and the wrong ones would go.</summary>
    public void RefuseElement(string action)
    {
        if (Core.IsElement(Tx, Que))
        {
            throw DriveErrors.ListElement(Que, action);
        }
    }

    /// <summary>Leaves an empty map, an empty list or null, with the deadline that it had.</summary>
    public void Clear(bool force) => Core.WhileLocked(Tx, Que, () =>
    {
        var old = Read();
        var empty = old switch { Scalar => Scalar.Null, FactList => new FactList(), _ => (Fact)FactMap.Empty() };
        Core.Remember(Tx, Que, empty.WithDeadline(old.Deadline), force);
    });
}
