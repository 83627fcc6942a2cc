using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace Remember.Postgres;

/// <summary>What a session was doing, which decides what a lost connection means.</summary>
internal enum Stage
{
    Repeatable,
    Writing,
    Committing,
}

/// <summary>Turns Npgsql's exceptions into errors that say what happened to the change, and what to do.</summary>
internal static class PostgresFaults
{
    /// <summary>Connecting also reads certificates, password files and settings, each with exceptions of its own.</summary>
    public static bool IsFault(Exception error, bool connected) =>
        error is NpgsqlException || (!connected && error is not (OperationCanceledException or OutOfMemoryException));

    /// <summary>Whether a new connection may do better, as when the server is restarting, failing over or full.</summary>
    public static bool MayPass(Exception error, PostgresPool pool) => error switch
    {
        PostgresException { SqlState: AdminShutdown or CrashShutdown or IdleSessionTimeout } => true,
        PostgresException { SqlState: CannotConnectNow or TooManyConnections } => true,

        // PgBouncer has this one code for everything, from a server that is away to a wrong password.
        PostgresException { SqlState: ProtocolViolation } pooler => pool.HasConnected && !IsPoolingMode(pooler),
        PostgresException other => other.SqlState.StartsWith("08", StringComparison.Ordinal),
        _ => pool.HasConnected && error is NpgsqlException or SocketException or TimeoutException or ObjectDisposedException,
    };

    public static MemoryException Translate(Exception error, PostgresPool pool, Stage stage)
    {
        var (location, detail) = (pool.Location, Detail(error));

        // An error leaves the connection standing and the transaction undone. Anything worse ends the connection.
        if (error is PostgresException { InvariantSeverity: "ERROR" } refusal)
        {
            return refusal.SqlState switch
            {
                LockNotAvailable => Errors.StoreBusy(location, pool.Timeout),
                DeadlockDetected => PostgresErrors.Deadlock(location, error),
                QueryCanceled => PostgresErrors.Cancelled(location, detail, error),
                DiskFull => Errors.DiskFull(location, error),
                InsufficientPrivilege when detail.Split(' ').Any(word => word is "history" or "setting") =>
                    PostgresErrors.NoRightsOnHistory(location, detail, error),
                InsufficientPrivilege or ReadOnlySqlTransaction => PostgresErrors.ServerRefusedWrite(location, detail, error),
                UndefinedTable or UndefinedColumn or UndefinedFunction or DataCorrupted or IndexCorrupted =>
                    Errors.StoreCorrupt(location, detail, error),
                _ => Errors.BrainFailed(location, "a statement, and changed nothing", error),
            };
        }

        return stage switch
        {
            Stage.Committing => PostgresErrors.CommitUnknown(location, detail, error),
            Stage.Writing => PostgresErrors.ConnectionLost(location, detail, error),
            _ => Errors.StoreUnavailable(location, $"{detail}. {Advice(error)}", error),
        };
    }

    public static string Detail(Exception error) => (error switch
    {
        PostgresException server => server.MessageText,
        AggregateException hosts => string.Join("; ", hosts.InnerExceptions.Select(Detail).Distinct()),
        EndOfStreamException => "the server closed the connection",
        TimeoutException => "the server did not answer in time",
        AuthenticationException { InnerException: null } => "the server's certificate was not accepted",
        CryptographicException => $"a certificate or key file cannot be read ({error.Message.TrimEnd('.')})",
        { InnerException: { } inner } => Detail(inner),
        _ => error.Message,
    }).TrimEnd('.');

    private static bool IsPoolingMode(PostgresException error) =>
        error.MessageText.Contains("statement pooling", StringComparison.Ordinal);

    private static string Advice(Exception error) => error switch
    {
        PostgresException pooler when IsPoolingMode(pooler) => "Set the pooler's pool_mode to transaction or session.",
        { InnerException: AuthenticationException { InnerException: null } } =>
            "Check that it has not expired, that it has the host's name (for verify-full), and that it was signed by the root "
            + "certificate in sslrootcert, PGSSLROOTCERT or ~/.postgresql/root.crt.",
        PostgresException { SqlState: InvalidCatalogName } => "Create the database, or name another.",
        PostgresException { SqlState: InvalidPassword or InvalidAuthorizationSpecification }
            or NpgsqlException { InnerException: null } =>
            "Check the connection's settings, and the password in the option Credential, PGPASSWORD or the password file.",
        _ => "Check that the server is running, and can be reached with these settings.",
    };
}
