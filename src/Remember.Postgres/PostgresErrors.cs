namespace Remember.Postgres;

/// <summary>Failures of a store that is kept on a server.</summary>
internal static class PostgresErrors
{
    public static MemoryException NoServer() => Errors.InvalidOption(
        "The Postgres brain needs a server. Give -Option @{ ConnectionString = 'Host=db;Database=ops;Username=me' }, "
        + "or set the environment variable PGHOST.");

    /// <summary>It quotes nothing and has no inner exception: in a malformed string, any part may be the password.</summary>
    public static MemoryException InvalidConnection(string source, string fault) => Errors.InvalidOption(
        $"{source} cannot be used: {fault}. It is not shown, because it may contain a password. Write it as "
        + "'Host=db;Port=5432;Database=ops;Username=me' or as 'postgresql://me@db/ops'. "
        + "In the first form, put quotes around a value that has a semicolon.");

    public static MemoryException InvalidCredential() =>
        Errors.InvalidOption("The option Credential must be a PSCredential, such as one from Get-Credential or Get-Secret.");

    public static MemoryException SystemRootCertificate() => Errors.InvalidOption(
        "The root certificate must be a file, not 'system'. To check the server against the system's certificates, "
        + "name no root certificate and use sslmode=verify-full.");

    public static MemoryException ServerRefusedWrite(string location, string detail, Exception cause) => new(
        ErrorId.StoreNotWritable,
        $"Cannot write to {location}: {detail}. Nothing was changed. Connect to the primary server. Your role needs "
        + "CREATE on the database for the first write, and rights on the store's schema after that.",
        cause);

    public static MemoryException NoRightsOnHistory(string location, string detail, Exception cause) => new(
        ErrorId.StoreNotWritable,
        $"Cannot use the history of {location}: {detail}. Nothing was changed. Ask its owner to grant your role "
        + "SELECT, INSERT, DELETE on the table history, and INSERT, UPDATE on the table setting.",
        cause);

    public static MemoryException Deadlock(string location, Exception cause) => new(
        ErrorId.StoreBusy,
        $"This writer and another each waited for a que that the other held in {location}, so this one changed nothing. "
        + "Use Invoke-MemoryTransaction around an update whose block writes to other ques.",
        cause);

    public static MemoryException Cancelled(string location, string detail, Exception cause) => new(
        ErrorId.StoreBusy,
        $"The server of {location} stopped a call that was waiting for another writer, or was slow: {detail}. "
        + "Nothing was changed. Keep updates and transactions short, or raise statement_timeout for this role.",
        cause);

    public static MemoryException ConnectionLost(string location, string detail, Exception cause) => new(
        ErrorId.ConnectionLost,
        $"The connection to {location} was lost before the commit: {detail}. Nothing was changed, so it is safe to try again.",
        cause);

    public static MemoryException CommitUnknown(string location, string detail, Exception cause) => new(
        ErrorId.CommitUnknown,
        $"The connection to {location} was lost during the commit: {detail}. The change was stored completely or not at all, "
        + "and was not tried again. Read the que to see if it was stored, before you try again.",
        cause);
}
