using Remember.Core.Brains;
using Remember.Core.Facts;

namespace Remember.Core.Stores;

/// <summary>A fact where it was found. Its key is a map's key, a list's index, or null for a lone scalar.</summary>
internal sealed record Entry(Que Que, object? Key, Fact Fact, DateTime Deadline);

/// <summary>Goes through the children of a que, one at a time.</summary>
internal static class Entries
{
    /// <summary>
    /// The keys are those at the start; each value is the current one, or that at the start if it has gone. No lock is
    /// held between entries, so the consumer may write.
    /// </summary>
    public static IEnumerable<Entry> RecallEach(this Store store, Transaction tx, Que que, bool recurse = false)
    {
        using var watch = new ChangeWatch(tx, store, que);
        using var cursor = Cursor.Open(tx, store.Mounts, que, spooled: true);
        int LengthAt(Que list) => store.Peek(tx, list)?.Length ?? 0;
        IEnumerable<Entry> Beneath(Que parent, Fact container, IEnumerable<KeyValuePair<string, Fact>> children, DateTime end)
        {
            int index = 0;
            int length = container is not FactList list ? 0 : parent == que ? LengthAt(que) : list.Count;
            foreach (var (key, child) in children)
            {
                // In a list that has become shorter, an index may now lead to a later element.
                var at = parent.Append(key);
                bool isStale = watch.MayDiffer(at, child) && (length == 0 || LengthAt(parent) >= length);
                var current = isStale ? store.Recall(tx, at) ?? child : child;
                var deadline = DeadlineAt(store.Mounts, at, current, end);
                yield return new Entry(at, KeyIn(container, key, index++), current, deadline);
                foreach (var entry in recurse && child is not Scalar ? Beneath(at, child, child.Children, deadline) : [])
                {
                    yield return entry;
                }
            }
        }

        var entries = cursor.Top?.Fact switch
        {
            null => [],
            Scalar scalar => [new Entry(que, null, scalar, scalar.Deadline)],
            var top => Beneath(que, top, cursor.Children, top.Deadline),
        };
        foreach (var entry in entries)
        {
            yield return entry;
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
                if (cursor.Top?.Fact is { } lone && condition(null, Envelope.Is(lone) ? throw Errors.ProtectedFact(que) : lone))
                {
                    editor.Remove();
                }

                return;
            }

            var chosen = new List<string>();
            var (index, seen) = (0, 0);
            foreach (var (key, child) in cursor.Children.Counted(tx, "tested"))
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

    /// <summary>Fails if an element that was listed has moved, where that can be told from a change to it.</summary>
    public static void RefuseMoved(this Store store, Transaction tx, Que element, Fact seen)
    {
        var found = store.Recall(tx, element);
        if (found?.SameAs(seen) != true && (found is null || seen is not Scalar)
            && store.Recall(tx, element.Parent) is FactList list
            && (found is null || list.Elements.Any(other => other.SameAs(seen))))
        {
            throw Errors.ListChanged(element.Parent);
        }
    }

    /// <summary>Fails if a scalar that was listed inside an element is not there now, as when the elements have moved.</summary>
    public static void RefuseReplaced(this Store store, Transaction tx, Que que, Scalar seen)
    {
        if (Enumerable.Range(1, que.Count - 1).Select(que.Take).LastOrDefault(above => store.IsElement(tx, above)) is { } element
            && store.Recall(tx, que)?.SameAs(seen) == false)
        {
            throw Errors.ListChanged(element.Parent);
        }
    }

    /// <summary>A fact expires with its parent, unless it is the root of a mount.</summary>
    public static DateTime DeadlineAt(MountTable mounts, Que que, Fact fact, DateTime ofParent) =>
        mounts.Serving(que).At.Count == que.Count ? fact.Deadline : Expiry.Earlier(ofParent, fact.Deadline);

    private static object KeyIn(Fact container, string key, int index) => container is FactList ? index : key;

    private static int Including(int fingerprint, Fact element) => HashCode.Combine(fingerprint, element.Fingerprint());

    private static int? FingerprintOfList(Store store, Transaction tx, Que que)
    {
        using var cursor = Cursor.Open(tx, store.Mounts, que, spooled: false);
        return cursor.Top?.Fact is FactList ? cursor.Children.Select(pair => pair.Value).Aggregate(0, Including) : null;
    }
}
