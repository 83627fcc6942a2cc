using Remember.Core.Facts;

namespace Remember.Core.Stores;

/// <summary>Gathers elements of lists, in any stores, and removes them in one step, before any index can shift.</summary>
internal sealed class ElementRemoval
{
    private readonly List<Element> _elements = [];

    /// <param name="store">The store that it is in.</param>
    /// <param name="que">Its que.</param>
    /// <param name="seen">What was there when it was chosen. If that has moved, the index now means another element.</param>
    public void Add(Store store, Que que, Fact? seen) => _elements.Add(new Element(store, que, seen));

    public void Run(Transaction tx) => tx.Run(() =>
    {
        // Every list is held and checked before any changes, and inner lists change first.
        var lists = _elements.GroupBy(element => element.Store).SelectMany(ByList).ToList();
        foreach (var list in lists)
        {
            list[0].Store.WhileLocked(tx, list[0].List, () => list.ForEach(element => element.Check(tx)));
        }

        foreach (var list in lists.OrderByDescending(list => list[0].Que.Count))
        {
            list[0].Store.ForgetChildren(tx, list[0].List, list.ConvertAll(element => element.Que.Last));
        }
    });

    private static IEnumerable<List<Element>> ByList(IGrouping<Store, Element> store) => store
        .GroupBy(element => element.List.Folded(store.Key.Mounts.Serving(element.List).Brain.CaseSensitive))
        .Select(list => list.ToList());

    private sealed record Element(Store Store, Que Que, Fact? Seen)
    {
        public Que List => Que.Parent;

        public void Check(Transaction tx)
        {
            // A map or list may have lost parts of its own meanwhile, to the same pipeline, and still be the same element.
            if (Seen is not null && (Store.Recall(tx, Que) is not { } found || !IsWhatIsLeft(found, Seen)))
            {
                throw Errors.ListChanged(List);
            }
        }

        private static bool IsWhatIsLeft(Fact found, Fact seen)
        {
            if (found.SameAs(seen))
            {
                return true;
            }

            return found is not Scalar && found.Kind == seen.Kind
                && found.Children.All(pair => seen.Child(pair.Key) is { } before && IsWhatIsLeft(pair.Value, before));
        }
    }
}
