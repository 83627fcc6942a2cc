using System.Globalization;

namespace Remember.Core.Stores;

/// <summary>Applies a <see cref="Search"/> to a walk. A brain only narrows that walk, so all give the same answer.</summary>
internal static class Finding
{
    /// <summary>The matches in tree order, as they were at the start. The consumer may write.</summary>
    public static IEnumerable<Entry> Find(this Store store, Transaction tx, Search search)
    {
        var mounts = store.Mounts;
        using var cursor = Cursor.Open(tx, mounts, search);
        using var walk = cursor.Walk.Counted(tx.Caller, "items searched").GetEnumerator();
        bool more = walk.MoveNext();
        IEnumerable<Visit> TakeSubtree(int top)
        {
            do
            {
                yield return walk.Current with { Depth = walk.Current.Depth - top };
            }
            while ((more = walk.MoveNext()) && walk.Current.Depth > top);
        }

        // The maps and lists that are open. One in which nothing can match is null.
        var open = new List<Spot?>();
        while (more)
        {
            var visit = walk.Current;
            open.RemoveRange(visit.Depth, open.Count - visit.Depth);
            var spot = visit.Depth == 0
                ? new Spot(new Entry(Que.Root, null, visit.Fact, visit.Fact.Deadline), search, mounts)
                : open[^1]?.Child(visit.Key, visit.Fact);
            if (visit.Opens && (spot?.Search.IsMatch != true || visit.Matches == false))
            {
                open.Add(spot);
                more = walk.MoveNext();
                continue;
            }

            var whole = visit.Opens ? spot!.Holding(TreeBuilder.Build(TakeSubtree(visit.Depth))!) : spot;
            foreach (var entry in whole?.Matches(tx.Caller, visit.Matches) ?? [])
            {
                yield return entry;
            }

            more = visit.Opens ? more : walk.MoveNext();
        }
    }

    /// <summary>A node at or beneath which something can match.</summary>
    private sealed record Spot(Entry Entry, Search Search, MountTable Mounts)
    {
        private Fact Opened => Envelope.Open(Entry.Fact, Entry.Que);

        public Spot Holding(Fact fact) => this with { Entry = Entry with { Fact = fact } };

        public Spot? Child(string key, Fact fact)
        {
            if (Search.Into(key) is not { } search)
            {
                return null;
            }

            var que = Entry.Que.Append(key);
            object typedKey = Entry.Fact is FactList ? int.Parse(key, CultureInfo.InvariantCulture) : key;
            var deadline = Entries.DeadlineAt(Mounts, que, fact, Entry.Deadline);
            var element = Entry.Element ?? (Entry.Fact is FactList ? que : null);
            return new Spot(new Entry(que, typedKey, fact, deadline, element), search, Mounts);
        }

        /// <param name="verdict">Whether this node is a match, if its tests have been run.</param>
        public IEnumerable<Entry> Matches(ICaller caller, bool? verdict = null)
        {
            caller.Stopping.ThrowIfCancellationRequested();
            if (verdict ?? (Search.IsMatch && Search.Accepts(Search.Tests.Count == 0 ? Entry.Fact : Opened)))
            {
                yield return Entry;
            }

            foreach (var (key, child) in Search.GoesDeeper ? Entry.Fact.Children : [])
            {
                foreach (var entry in Child(key, child)?.Matches(caller) ?? [])
                {
                    yield return entry;
                }
            }
        }
    }
}
