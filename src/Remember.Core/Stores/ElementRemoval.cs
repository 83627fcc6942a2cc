namespace Remember.Core.Stores;

/// <summary>Gathers elements of lists, in any stores, and removes them in one step, before any index can shift.</summary>
internal sealed class ElementRemoval
{
    private readonly List<Element> _elements = [];
    private readonly HashSet<(Store, string)> _pruned = [];

    /// <param name="seen">What was there when it was chosen. If that has moved, the index now means another element.</param>
    public void Add(Store store, Que que, Fact? seen) => _elements.Add(new Element(store, que, seen));

    /// <summary>Notes that the same pipeline has removed at a que, so an element may have lost that part.</summary>
    public void NoteRemoval(Store store, Que que)
    {
        if (que.Any(key => Que.IsIndex(key, int.MaxValue, out _)))
        {
            _pruned.Add((store, Name(store, que)));
        }
    }

    public void Run(Transaction tx) => tx.Run(() =>
    {
        // Every list is held and checked before any changes, and inner lists change first.
        var lists = _elements.GroupBy(element => element.Store).SelectMany(ByList).ToList();
        foreach (var list in lists)
        {
            list[0].Store.WhileLocked(tx, list[0].List, () => list.ForEach(element => Check(tx, element)));
        }

        foreach (var list in lists.OrderByDescending(list => list[0].Que.Count))
        {
            list[0].Store.ForgetChildren(tx, list[0].List, list.ConvertAll(element => element.Que.Last));
        }
    });

    private static IEnumerable<List<Element>> ByList(IGrouping<Store, Element> store) => store
        .GroupBy(element => Name(store.Key, element.List))
        .Select(list => list.ToList());

    private static string Name(Store store, Que que) => que.Folded(store.Mounts.Serving(que).Brain.CaseSensitive);

    private void Check(Transaction tx, Element element)
    {
        var (store, que, seen) = element;
        bool IsWhatIsLeft(Fact? found, Fact before, Que at, bool pruned)
        {
            pruned |= _pruned.Contains((store, Name(store, at)));
            if (found is null || found.SameAs(before))
            {
                return found is not null || pruned;
            }

            return found is not Scalar && found.Kind == before.Kind
                && found.Children.All(pair => before.Child(pair.Key) is not null)
                && before.Children.All(pair => IsWhatIsLeft(found.Child(pair.Key), pair.Value, at.Append(pair.Key), pruned));
        }

        if (seen is not null && !IsWhatIsLeft(store.Recall(tx, que), seen, que, pruned: false))
        {
            throw Errors.ListChanged(element.List);
        }
    }

    private sealed record Element(Store Store, Que Que, Fact? Seen)
    {
        public Que List => Que.Parent;
    }
}
