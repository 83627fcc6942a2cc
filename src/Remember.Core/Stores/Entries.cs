namespace Remember.Core.Stores;

/// <summary>A fact where it was found. Its key is a map's key, a list's index, or null for a lone scalar.</summary>
/// <param name="Element">The outermost element of a list, among what was gone through, that it is or is inside.</param>
internal sealed record Entry(Que Que, object? Key, Fact Fact, DateTime Deadline, Que? Element = null);

/// <summary>Goes through the children of a que, one at a time.</summary>
internal static class Entries
{
    /// <summary>
    /// The keys are those at the start. Each value of a map is the current one, or that at the start if it has gone. A list is
    /// given as it was at the start, and must not get shorter. No lock is held between entries, so the consumer may write.
    /// </summary>
    public static IEnumerable<Entry> RecallEach(this Store store, Transaction tx, Que que, bool recurse = false)
    {
        using var watch = new ChangeWatch(tx, store, que);
        using var cursor = Cursor.Open(tx, store.Mounts, que, spooled: true);
        int length = cursor.Top?.Fact is FactList ? store.Peek(tx, que)?.Length ?? 0 : 0;

        // The latest reading of a parent serves for its children, for as long as nothing changes.
        IEnumerable<Entry> Beneath(Entry parent, Fact container, IEnumerable<Pair> children, long version)
        {
            int index = 0;
            foreach (var (key, child) in children)
            {
                var at = parent.Que.Append(key);
                var element = parent.Element ?? (container is FactList ? at : null);
                var (current, read) = (child, version);
                if (element is null)
                {
                    current = parent.Fact == container ? child : parent.Fact.Child(key) ?? child;
                    if (watch.MayDiffer(at, current, version, mayLag: true))
                    {
                        (current, read) = (store.Recall(tx, at) ?? child, watch.Version);
                    }
                }
                else if (element == at && (parent.Fact != container || watch.MayDiffer(at, child, version, mayLag: true))
                    && (store.Peek(tx, parent.Que)?.Length ?? 0) < (parent.Que == que ? length : ((FactList)container).Count))
                {
                    throw Errors.ListChanged(parent.Que);
                }

                var deadline = DeadlineAt(store.Mounts, at, current, parent.Deadline);
                var entry = new Entry(at, KeyIn(container, key, index++), current, deadline, element);
                yield return entry;
                foreach (var inner in recurse && child is not Scalar ? Beneath(entry, child, child.Children, read) : [])
                {
                    yield return inner;
                }
            }
        }

        var entries = cursor.Top?.Fact switch
        {
            null => [],
            Scalar scalar => [new Entry(que, null, scalar, scalar.Deadline)],
            var top => Beneath(new Entry(que, null, top, top.Deadline), top, cursor.Children, version: 0),
        };
        foreach (var entry in entries)
        {
            yield return entry;
        }
    }

    /// <summary>The first children of a que in a database, up to one that is too large to read at once.</summary>
    public static IEnumerable<Pair> RecallSmall(this Store store, Transaction tx, Que que)
    {
        bool hasRows = store.Mounts.Beneath(que) is [] && store.Mounts.Serving(que).Brain.Abilities.HasFlag(Abilities.Rows);
        using var cursor = hasRows ? Cursor.Open(tx, store.Mounts, que, spooled: true) : null;
        foreach (var child in cursor?.Walk.SelectMany(top => top.OpenedTo(1)).Skip(1).TakeWhile(child => !child.Opens) ?? [])
        {
            yield return new(child.Key, child.Fact);
        }
    }

    /// <summary>Removes each pair or element, or a lone scalar, for whose key and fact the condition holds.</summary>
    public static void ForgetWhen(this Store store, Transaction tx, Que que, Func<object?, Fact, bool> condition) =>
        store.ChangeExisting(tx, que, editor =>
        {
            editor.Lock();
            long changesBefore = tx.Changes;
            using var cursor = Cursor.Open(tx, store.Mounts, que, spooled: true);
            if (cursor.Top?.Fact is not { } top || top is Scalar)
            {
                if (cursor.Top?.Fact is { } lone && condition(null, Whole(lone, que)))
                {
                    editor.Remove();
                }

                return;
            }

            var chosen = new List<string>();
            var (index, seen) = (0, 0);
            foreach (var (key, child) in cursor.Children.Counted(tx.Caller, "tested"))
            {
                seen = top is FactList ? Including(seen, child) : 0;
                if (condition(KeyIn(top, key, index++), child))
                {
                    chosen.Add(key);
                }
            }

            if (top is FactList && tx.Changes != changesBefore && FingerprintOfList(store, tx, que) != seen)
            {
                throw Errors.ListChanged(que);
            }

            editor.RemoveChildren(chosen);
        });

    /// <summary>A fact expires with its parent, unless it is the root of a mount.</summary>
    public static DateTime DeadlineAt(MountTable mounts, Que que, Fact fact, DateTime ofParent) =>
        mounts.Serving(que).At.Count == que.Count ? fact.Deadline : Expiry.Earlier(ofParent, fact.Deadline);

    /// <summary>The condition would be meant for the keys inside a protected map or list.</summary>
    private static Fact Whole(Fact lone, Que que) => Envelope.Open(lone, que) is Scalar ? lone : throw Errors.ProtectedFact(que);

    private static object KeyIn(Fact container, string key, int index) => container is FactList ? index : key;

    private static int Including(int fingerprint, Fact element) => HashCode.Combine(fingerprint, element.Fingerprint());

    private static int? FingerprintOfList(Store store, Transaction tx, Que que)
    {
        using var cursor = Cursor.Open(tx, store.Mounts, que, spooled: false);
        return cursor.Top?.Fact is FactList ? cursor.Children.Select(pair => pair.Value).Aggregate(0, Including) : null;
    }
}
