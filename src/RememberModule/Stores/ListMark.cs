namespace RememberModule.Stores;

/// <summary>How long a list was when it was listed. Once it is shorter, an index may mean another element.</summary>
internal sealed record ListMark(Place List, int Length)
{
    public bool HasShrunk => List.Peek()?.Length < Length;

    /// <summary>Null unless a list is there.</summary>
    public static ListMark? At(Place place) => place.Peek() is { Kind: FactKind.List } list ? new(place, list.Length) : null;

    /// <summary>Makes the entries of what lies beneath a place. It looks for a list only if a key could be an index.</summary>
    public static IEnumerable<MemoryEntry> Entries(Place place, IEnumerable<Entry> entries)
    {
        var (mark, hasLooked) = ((ListMark?)null, false);
        foreach (var entry in entries)
        {
            if (!hasLooked && entry.Que.Count > place.Que.Count && Que.IsIndex(entry.Que[place.Que.Count], int.MaxValue, out _))
            {
                (mark, hasLooked) = (At(place), true);
            }

            yield return new MemoryEntry(place.Store, entry) { Mark = mark };
        }
    }
}
