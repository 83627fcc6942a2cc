namespace Remember.Core;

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
