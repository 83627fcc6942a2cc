namespace RememberModule.Stores;

/// <summary>How long a list was when it was listed. Once it is shorter, an index may mean another element.</summary>
internal sealed record ListMark(Location List, int Length)
{
    public bool HasShrunk => List.Peek()?.Length < Length;

    /// <summary>Null unless a list is there.</summary>
    public static ListMark? At(Location location) =>
        location.Peek() is { Kind: FactKind.List } list ? new(location, list.Length) : null;

    /// <summary>Makes the entries of what lies beneath a place. It looks for a list only if a key could be an index.</summary>
    public static IEnumerable<MemoryEntry> Entries(Location location, IEnumerable<Entry> entries)
    {
        var (mark, hasLooked) = ((ListMark?)null, false);
        foreach (var entry in entries)
        {
            if (!hasLooked && entry.Que.Count > location.Que.Count
                && Que.IsIndex(entry.Que[location.Que.Count], int.MaxValue, out _))
            {
                (mark, hasLooked) = (At(location), true);
            }

            yield return new MemoryEntry(location.Store, entry) { Mark = mark };
        }
    }
}
