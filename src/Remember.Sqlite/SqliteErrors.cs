namespace Remember.Sqlite;

/// <summary>The errors and warnings that only a SQLite file has.</summary>
internal static class SqliteErrors
{
    public static MemoryException NotADatabase(string path, Exception? cause = null) =>
        Errors.StoreCorrupt(path, "it is not a SQLite database", cause);

    public static MemoryException Damaged(string path, string detail, Exception? cause = null) => new(
        ErrorId.StoreCorrupt,
        $"{path} is damaged: {detail}. Close the store, move the file aside, and restore a backup. Or save what is left with "
        + "sqlite3 .recover or .clone. The steps are under \"Recover a damaged store\" in the module's docs/guarantees.md.",
        cause);

    public static MemoryException ReadOnly(string path, Exception? cause = null) => Errors.StoreNotWritable(
        path, "the file or its folder is read-only", new UnauthorizedAccessException(cause?.Message, cause));

    public static MemoryException DiskFailed(string path, string detail, Exception cause) => new(
        ErrorId.StoreUnavailable,
        $"The disk failed to read or write {path}: {detail}. Nothing was changed. Check the disk, and try again.",
        cause);

    public static MemoryException ForeignSideFile(string path, string side) => Errors.StoreNotWritable(
        path, $"another user has the store open, and you have no write permission on their {side}. Ask them to close it");

    public static MemoryException ReplacedDuringWrite(string path) => new(
        ErrorId.StoreUnavailable,
        $"{path} was deleted, moved or replaced during this write, so the change may not be in the store "
        + "that is there now. Check the store, and try again.");

    public static MemoryException ChangedDuringRead(string path) => new(
        ErrorId.StoreBusy,
        $"A writer changed {path} during this read. That can happen when you read without write permission. Try again.");

    public static string LogSetAside(string path, string kept) =>
        $"{path} has been replaced by another file. The latest writes to the earlier file do not belong in this one, "
        + $"and were moved to {kept}. Delete that file unless you want the earlier store back.";
}
