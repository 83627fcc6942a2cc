using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>Reads and maintains the histories of a store's mounts.</summary>
internal static class Histories
{
    /// <summary>The changes that touched a que after a time, newest first. They are all read before the first is given.</summary>
    /// <remarks>Without a time, it warns of changes that were dropped before they were too old.</remarks>
    public static List<Change> Changes(this Store store, Transaction tx, Que que, DateTime? since, int most)
    {
        var reached = store.Mounts.Keepers.Reached(que);
        var recorded = Array.FindAll(reached, mount => IsOn(tx, mount));
        if (recorded.Length == 0)
        {
            throw Errors.CannotList(que, Errors.NoHistory(que, reached[0].Brain));
        }

        var each = Array.ConvertAll(recorded, mount => Use(tx, mount, timeline =>
        {
            var (inner, outer) = (mount.Inner(que), mount.At.Concat(mount.Inner(que)));
            var touches = timeline.Touches(inner, pastGaps: inner.IsRoot)
                .TakeWhile(touch => !(touch.Record.Time <= since))
                .Where(touch => touch.IsListed(inner, timeline.Keys))
                .Where(touch => store.Mounts.Keepers.Serving(mount.At.Concat(touch.Que)) == mount);
            var changes = timeline.Altering(touches).Take(most).Select(touch => new Change(store, mount, touch)).ToList();
            var oldest = changes.Count == most ? changes.LastOrDefault()?.Record.Time ?? DateTime.MaxValue : since;
            if (oldest < timeline.CompleteFrom(inner) || (oldest is null && timeline.DroppedUntil(inner) >= timeline.OldestKept))
            {
                string gap = Errors.CompleteOnlyFrom(outer, timeline.CompleteFrom(inner));
                tx.Caller.Warn(since is null
                    ? gap
                    : throw Errors.CannotList(que, $"{gap} Give a later time, or leave out -Since to list all that is kept."));
            }

            return changes;
        }) ?? []);

        // One brain has its own order, which holds even if its clock has been put back.
        return Array.FindAll(each, changes => changes.Count > 0) is [var only] ? only
            : [.. each.SelectMany(changes => changes).OrderByDescending(change => change.Record.Time).Take(most)];
    }

    /// <summary>Roughly how many bytes the histories take.</summary>
    public static long HistorySize(this Store store, Transaction tx) =>
        store.Mounts.Keepers.All.DistinctBy(mount => mount.Brain).Sum(mount => Use(tx, mount, timeline => timeline.Log.Size));

    /// <summary>Drops what the histories no longer keep, or all of them, and gives the free space back.</summary>
    public static void Optimize(this Store store, Transaction tx, bool clearHistory)
    {
        if (tx.IsOpen)
        {
            throw Errors.OptimizeInTransaction();
        }

        var mounts = store.Mounts.Keepers.All.Where(mount => !mount.ReadOnly).DistinctBy(mount => mount.Brain).ToList();
        if (mounts.Count == 0)
        {
            MountWriter.RequireWritable(store.Mounts.Keepers.All[0], Que.Root);
        }

        foreach (var mount in mounts.Where(mount => Use(tx, mount, _ => true)))
        {
            tx.Run(() => Maintain(tx, mount.Brain, clearHistory));
            try
            {
                mount.Brain.Compact(tx.Caller, needsRights: true);
            }
            catch (MemoryException error)
            {
                throw Errors.Partly(error, $"{(clearHistory ? "The history was cleared" : "Old history was dropped")}, but the "
                    + "space was not given back, and removed values may still be in the files. Run Optimize-MemoryStore again.");
            }
        }

        foreach (var layered in mounts.Select(mount => mount.Brain).OfType<LayeredBrain>())
        {
            layered.Writable.Optimize(tx, clearHistory);
        }
    }

    /// <summary>Makes a change that leaves the brain with no history at all, as an export must.</summary>
    public static void WithoutHistory(this Store store, Transaction tx, Action change) => tx.Run(() =>
    {
        var brain = store.Mounts.Keepers.Serving(Que.Root).Brain;
        Maintain(tx, brain, clear: true);
        tx.ChangeIn(brain).Stop();
        change();
    });

    public static bool IsOn(Transaction tx, Mount mount) => mount.Brain.HistoryOptions is { } options
        && (Use(tx, mount, timeline => (bool?)timeline.Log.IsOn) ?? (options.Age ?? options.DefaultAge) > TimeSpan.Zero);

    /// <summary>Reads a history at one moment. It gives the default if the brain has none, or has not been made yet.</summary>
    public static T? Use<T>(Transaction tx, Mount mount, Func<Timeline, T> read)
    {
        if (mount.Brain.HistoryOptions is null)
        {
            return default;
        }

        using var reading = BeginRead(tx, mount);
        return reading.Session.History is { } log ? read(new Timeline(tx.Caller, mount, reading.Session, log)) : default;
    }

    /// <summary>Gives a session that sees one moment, with all that the transaction has recorded so far.</summary>
    public static Reading BeginRead(Transaction tx, Mount mount)
    {
        var reading = tx.BeginRead(mount.Brain, inner: null, oneMoment: true);
        if (reading.IsJoined)
        {
            tx.ChangeIn(mount.Brain).Flush();
        }

        return reading;
    }

    private static void Maintain(Transaction tx, LeafBrain brain, bool clear)
    {
        var session = tx.Join(brain, WriteScope.Transaction);
        session.Lock(Que.Root);
        session.History!.Maintain(session.Now, clear);
    }
}
