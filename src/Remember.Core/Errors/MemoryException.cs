namespace Remember.Core;

/// <summary>A failure that the caller can be told about and act on. <see cref="Errors"/> makes them all.</summary>
internal sealed class MemoryException(ErrorId id, ErrorKind kind, string message, Exception? cause = null)
    : Exception(message, cause)
{
    public ErrorId Id { get; } = id;

    public ErrorKind Kind { get; } = kind;

    /// <summary>The same failure in other words.</summary>
    public MemoryException Saying(string other) => other == Message ? this : new(Id, Kind, other, InnerException);

    /// <summary>Whether a script should stop here: it could not open its store, or did not get what it waited for.</summary>
    public bool IsTerminating => Kind is ErrorKind.OpenError or ErrorKind.OperationTimeout || Id is ErrorId.TransactionFailed;
}

/// <summary>The broad class of a failure. The names are those of PowerShell's error categories.</summary>
internal enum ErrorKind
{
    ConnectionError,
    InvalidArgument,
    InvalidData,
    InvalidOperation,
    InvalidType,
    LimitsExceeded,
    NotImplemented,
    NotSpecified,
    ObjectNotFound,
    OpenError,
    OperationTimeout,
    PermissionDenied,
    ResourceBusy,
    ResourceExists,
    SecurityError,
    WriteError,
}
