using System.Globalization;

namespace Remember.Core;

// Failures of reading the history, and of undoing.
internal static partial class Errors
{
    public static string NoHistory(Que que, LeafBrain brain) => brain.HistoryOptions is not null
        ? $"The history is off for the {brain.Name} brain that has {que}. To turn it on, open the brain with "
            + "-Option @{ History = '7d' }."
        : brain.IsViewOfOuter
        ? $"{que} also comes from defaults, variables and the machine's file, which keep no history."
        : $"The {brain.Name} brain that has {que} keeps no history. Only the Sqlite, Postgres and Memory brains can keep one.";

    public static string CompleteOnlyFrom(Que que, DateTime time) =>
        $"The history of {que} is complete only from {LocalTime(time.AddTicks(TimeSpan.TicksPerSecond - 1))}. "
        + "Earlier changes were not recorded, or are no longer kept.";

    public static MemoryException HistoryIncomplete(Que que, string why) =>
        new(ErrorId.HistoryIncomplete, $"Cannot tell what {que} was at that time. {why}");

    public static MemoryException CannotList(Que que, string why) =>
        new(ErrorId.HistoryIncomplete, $"Cannot list the changes at {que}. {why}");

    public static MemoryException PastOfExpiring(Que que) =>
        HistoryIncomplete(que, "It has or had an expiry time, and the history never keeps such values.");

    public static MemoryException NotThatFarBack(Que que, DateTime from) =>
        HistoryIncomplete(que, $"{CompleteOnlyFrom(que, from)} Give a later time, or raise the options History and HistorySize.");

    public static MemoryException ChangedUnrecorded(Que que, DateTime time) => HistoryIncomplete(
        que, $"After the change of {LocalTime(time)}, it was changed by a write that is not in the history, such as plain SQL.");

    public static MemoryException HistoryOff(Que que, LeafBrain brain) =>
        NothingToUndo($"Nothing was undone. {NoHistory(que, brain)}");

    public static MemoryException NoChange(Que que, bool since, DateTime? droppedUntil) => NothingToUndo(
        (since ? $"The history shows no change at {que} since that time." : $"The history has no change at {que} left to undo.")
        + (droppedUntil is { } time && !since ? $" Changes up to {LocalTime(time)} are no longer kept." : "")
        + (since ? "" : " To revert an undo, give -Since with a time just before it.")
        + " Values that expire are never recorded.");

    public static MemoryException SinceNoLongerKept(Que que, DateTime from) => NothingToUndo(
        $"Cannot put {que} back as it was at that time. {CompleteOnlyFrom(que, from)} "
        + "Give a later -Since, or use -Force to revert the changes that are still kept.");

    public static MemoryException PartNoLongerKept(Que que, Mount mount) => NothingToUndo(
        $"Nothing was undone. The {mount.Brain.Name} brain at {mount.At} no longer keeps changes as old as the latest one at "
        + $"{que}, and may have had a part of it. Use -Force to undo the rest.");

    public static MemoryException LineIsAnUndo(Que que) => NothingToUndo(
        $"Nothing was undone, because the line at {que} is an undo. To revert it, give -Since with a time just before it.");

    public static MemoryException WouldLoseExpiring(Que que) => new(
        ErrorId.UndoConflict,
        $"Nothing was undone: what comes back at {que} would replace values that expire, which no undo can bring back. "
        + "Use -Force to undo anyway.");

    public static MemoryException OnlyExpiring(Que que, bool since) => NothingToUndo(
        $"Nothing was undone. What was removed at {que} had an expiry time, and the history never keeps such values."
        + (since ? "" : " To undo the change before that removal, use -Force."));

    public static MemoryException NoLongerKept() => NothingToUndo("The history no longer keeps this change.");

    public static MemoryException UndoConflict(Que que, DateTime time) => new(
        ErrorId.UndoConflict,
        $"Nothing was undone: after the change of {LocalTime(time)}, {que} was changed by a write that is not in the history, "
        + "such as plain SQL. Use -Force to undo anyway, which loses that write.");

    public static MemoryException NotTheLatest(Que que, DateTime later) => new(
        ErrorId.UndoConflict,
        $"This change was not undone, because {que} was changed again at {LocalTime(later)}. Undo the later changes first, "
        + "or use -Since to undo them all.");

    public static MemoryException IndexShifted(Que que, Que list) => new(
        ErrorId.UndoConflict,
        $"Nothing was undone: the change was to the whole list at {list}, so {que} may have been another element before it. "
        + $"Run Undo-Memory {list} instead.");

    public static MemoryException AfterUnknown(Que que) => new(
        ErrorId.UndoConflict,
        $"The value that this change left at {que} is not known. It was too large to copy, and was later changed by a write "
        + "that is not in the history.");

    public static MemoryException ClearBytesLeft(MemoryException error) => Partly(
        error, "The value is protected, but its clear text may still be in the store's files. Run Optimize-MemoryStore.");

    public static MemoryException OptimizeInTransaction() => new(
        ErrorId.StoreBusy,
        "A store cannot be optimized inside a transaction or an update, because it would have to wait for that to end. "
        + "Run Optimize-MemoryStore afterwards.");

    private static MemoryException NothingToUndo(string message) => new(ErrorId.NothingToUndo, message);

    private static string LocalTime(DateTime time) =>
        time.ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);
}
