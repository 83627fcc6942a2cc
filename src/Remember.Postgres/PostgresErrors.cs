namespace Remember.Postgres;

/// <summary>Failures of a store that is kept on a server.</summary>
internal static class PostgresErrors
{
    public static MemoryException NoServer() => Errors.InvalidOption(
        "The Postgres brain needs a host. Name it in the connection string, as in postgresql://me@db/ops, or in PGHOST. "
        + "For a Unix socket, name its folder: postgresql:///ops?host=/var/run/postgresql.");

    /// <summary>It quotes nothing and has no inner exception: in a malformed string, any part may be the password.</summary>
    public static MemoryException InvalidConnection(string source, string fault, bool isUri) => Errors.InvalidOption(
        $"{source} cannot be used: {fault}. It is not shown, because it may contain a password. Write it as "
        + (isUri
            ? "'postgresql://me:password@db:5432/ops?sslmode=require'. In a value, write @ as %40, / as %2F and & as %26."
            : "'Host=db;Port=5432;Database=ops;Username=me', with quotes around a value that has a semicolon, "
                + "or as 'postgresql://me@db/ops'."));

    public static MemoryException InvalidVariable(string variable) => Errors.InvalidOption(
        $"The environment variable {variable} is not supported, or its value is wrong. Remove it, and give the server's "
        + "settings in the connection string.");

    public static MemoryException MissingRootCertificate(string path) => Errors.InvalidOption(
        $"The root certificate {path} was not found, so the server cannot be checked. "
        + "Give the file's full path in sslrootcert or PGSSLROOTCERT.");

    public static MemoryException InvalidCredential() =>
        Errors.InvalidOption("The option Credential must be a PSCredential, such as one from Get-Credential or Get-Secret.");

    public static MemoryException SystemRootCertificate() => Errors.InvalidOption(
        "The root certificate must be a file, not 'system'. To check the server against the system's certificates, "
        + "name no root certificate and use sslmode=verify-full.");

    public static MemoryException ServerRefusedWrite(string location, string detail, Exception cause) => new(
        ErrorId.StoreNotWritable,
        $"Cannot write to {location}: {detail}. Nothing was changed. Connect to the primary server. Your role needs "
        + "CREATE on the database for the first write, and after that the rights that the module's docs/postgres.md lists.",
        cause);

    public static MemoryException NoRightsOnHistory(string location, string detail, Exception cause) => new(
        ErrorId.StoreNotWritable,
        $"Cannot use the history of {location}: {detail}. Nothing was changed. Ask its owner to grant your role "
        + "SELECT, INSERT, DELETE on the table history, and INSERT, UPDATE on the table setting. "
        + "Or the owner can turn the history off, with the option History = 0.",
        cause);

    public static MemoryException MayNotMigrate(string location, string owner) => new(
        ErrorId.StoreNotWritable,
        $"Cannot write to {location}: it has the format of RememberModule 1, and your role may not upgrade that. Nothing was "
        + $"changed. Run Optimize-MemoryStore on it once as the role {owner}, as a member of that role, or as a superuser.");

    public static MemoryException MayNotVacuum(string location) => new(
        ErrorId.StoreNotWritable,
        $"Your role may not vacuum {location}: that takes the owner of its tables or of the database. Nothing was changed.");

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
