namespace Remember.Core;

// Failures of locks, waits, export and import.
internal static partial class Errors
{
    public const string Fence = "This line is a Markdown fence (```). Delete it, and the one that ends the text.";

    public static MemoryException LockTimeout(Que que, TimeSpan timeout, string holder) => new(
        ErrorId.LockTimeout,
        $"The lock on {que} was not free within {Seconds(timeout)}. It is held by {holder}. "
        + "Wait for that to finish, or give a longer -Timeout.");

    public static MemoryException LockLost(Que que, TimeSpan term) => new(
        ErrorId.LockLost,
        $"The lock on {que} was lost while the block ran: it could not be renewed for {Seconds(term)}, "
        + "so someone else may have held it during that time. Check what the block did. "
        + "If this process can be paused or disconnected for that long, give a longer -Lease.");

    public static MemoryException LeaseTooShort(TimeSpan shortest) => new(
        ErrorId.InvalidDuration,
        $"A lease shorter than {Seconds(shortest)} cannot be renewed in time. Give a longer -Lease.");

    public static MemoryException WaitTimeout(Que que, TimeSpan timeout, bool exists) => new(
        ErrorId.WaitTimeout,
        $"After {Seconds(timeout)}, "
        + (exists ? $"the value at {que} still does not pass -Until" : $"there is still nothing at {que}")
        + ". Check the script that should write it, or give a longer -Timeout.");

    public static MemoryException WaitInTransaction(Que que) => new(
        ErrorId.WaitInTransaction,
        $"Cannot wait for {que} inside a transaction or an update, because that blocks the writer that you are waiting for. "
        + "Run Wait-Memory before it.");

    public static MemoryException NothingToExport(Que que) => new(
        ErrorId.NothingToExport,
        $"There is nothing at {que}, so no file was written. Check the que.");

    public static MemoryException InvalidFile(string path, string cause, Exception? inner = null) =>
        new(ErrorId.InvalidFile, $"Cannot use {path}: {cause} Nothing was changed.", inner);

    public static string Seconds(TimeSpan span) => FormattableString.Invariant($"{span.TotalSeconds:0.###} s");
}
