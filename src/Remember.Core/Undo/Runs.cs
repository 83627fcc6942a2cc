using Remember.Core.History;
using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>Puts the runs of run-once steps in the history, where there is one.</summary>
internal static class Runs
{
    /// <summary>Makes the write that stores a step's result, and records the run with it. The que must be locked.</summary>
    public static void RecordRun(this Store store, Transaction tx, Que que, Run run, Action write)
    {
        var mount = store.Mounts.Keepers.Serving(que);
        tx.ChangeIn(mount.Brain).WriteRun(mount.Inner(que), run, write);
    }

    /// <summary>Inside a transaction this waits for the end, since a rollback would take the record with it.</summary>
    public static void RecordFailure(this Store store, Transaction tx, Que que, Run run) =>
        tx.WhenEnded(() => Cleanup.Quietly(() =>
        {
            if (Histories.IsOn(tx, store.Mounts.Keepers.Serving(que)))
            {
                store.WhileLocked(tx, que, () => store.RecordRun(tx, que, run, write: () => { }));
            }
        }));
}
