namespace RememberModule.Stores;

/// <summary>
/// An element of a list as it was listed. Its index means that element only until the list changes, so a command that gets an
/// entry for it, or for something inside it, checks that it is still there.
/// </summary>
internal sealed class ListedElement(Location location, Fact? seen)
{
    public Que Que => location.Que;

    /// <summary>The outermost element that a place is in, as it is now, or null if the place is in no list.</summary>
    public static ListedElement? Around(Location place) =>
        Enumerable.Range(1, place.Que.Count).Select(place.Que.Take).FirstOrDefault(que => place.Core.IsElement(Tx, que)) is { } at
            ? new(place with { Que = at }, place.Core.Recall(Tx, at))
            : null;

    /// <summary>Makes the entries that scripts see. Those of one element share what is known of it.</summary>
    public static IEnumerable<MemoryEntry> Entries(Location top, IEnumerable<Entry> entries)
    {
        var (outer, element) = (Around(top), (ListedElement?)null);
        foreach (var entry in entries)
        {
            if (outer is null && entry.Element != element?.Que)
            {
                element = entry.Element is not { } at ? null
                    : new(top with { Que = at }, at == entry.Que ? entry.Fact : top.Core.Recall(Tx, at));
            }

            yield return new MemoryEntry(top.Store, entry) { Element = outer ?? element };
        }
    }

    /// <summary>Holds the list to the end of the transaction, and fails if the element is no longer as it was.</summary>
    public void RefuseIfChanged() => location.Core.WhileLocked(Tx, Que.Parent, () =>
    {
        if (!Fact.AreSame(location.Core.Recall(Tx, Que), seen))
        {
            throw Errors.ListChanged(Que.Parent);
        }
    });

    /// <summary>A change through one of its own entries does not make it another element.</summary>
    public void NoteChange() => seen = location.Core.Recall(Tx, Que);
}
