namespace Remember.Core;

// Failures of run-once steps, queues and jobs.
internal static partial class Errors
{
    public static MemoryException NotAnExpiry(Que que, string given, string advice) => new(
        ErrorId.InvalidDuration,
        $"For {que}, -ExpiresFrom gave {given}. {advice}");

    public static MemoryException QueueFailed(Que failed, int count, string last) => new(
        ErrorId.QueueFailed,
        (count == 1 ? $"1 item went to {failed}: " : $"{count:N0} items went to {failed}. The last was ")
        + $"{last.TrimEnd('.')}. Mend the cause, and run the queue with -RetryFailed. To allow failures, give -MaxFailures.");

    public static MemoryException JobInTransaction(Que que) => new(
        ErrorId.WaitInTransaction,
        $"Cannot run the job {que} inside a transaction or an update, because a failure would take its record back. "
        + "Put the transaction inside the job's block instead.");

    public static MemoryException JobInsideItself(Que que) =>
        new(ErrorId.StoreBusy, $"This code runs inside the job {que}, so it cannot start that job. Give it another que.");

    public static MemoryException JobOverData(Que que) => new(
        ErrorId.OwnQue,
        $"{que} holds other data than a job's steps, and a run that succeeds would remove it. Give the job another que.");

    public static MemoryException JobHangs(Que que, string holder) => new(
        ErrorId.LockTimeout,
        $"The job {que} is late, and this run was skipped, because it is still run by {holder}. If that hangs, end it.");

    public static MemoryException NotAJobRecord(Que at) =>
        new(ErrorId.InvalidValue, $"{at} is not a valid record of a job. Remove it with Remove-Memory {at}.");

    public static MemoryException NotAQueue(Que queue, Que part, FactKind wanted) => new(
        wanted == FactKind.Map ? ErrorId.NotAMap : ErrorId.NotAList,
        $"{queue} is not a queue, because {part} is not a {(wanted == FactKind.Map ? "map" : "list")}. "
        + "A queue is a map with its items in the list 'todo': use Add-Memory scan,todo and then Invoke-MemoryQueue scan.");

    public static MemoryException NotAQueueEntry(Que entry) => new(
        ErrorId.InvalidValue,
        $"{entry} is not a valid queue entry. It must be a map with Item, Tries, and Worker or RetryAt. "
        + "Remove it, and add new items to the list 'todo'.");

    public static MemoryException QueueInTransaction(Que que) => new(
        ErrorId.WaitInTransaction,
        $"Cannot work on the queue {que} inside a transaction or an update, because that would block the other workers. "
        + "Put the transaction inside the queue's block instead.");

    public static MemoryException QueueInsideItself(Que que) => new(
        ErrorId.StoreBusy,
        $"This code runs inside a worker on the queue {que}, or has interrupted one, so it would wait for itself. "
        + "To give that queue more work, use Add-Memory.");
}
