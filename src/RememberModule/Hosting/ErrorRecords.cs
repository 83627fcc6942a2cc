using static Remember.Core.ErrorId;

namespace RememberModule.Hosting;

/// <summary>Reports the product's failures in PowerShell's terms.</summary>
internal static class ErrorRecords
{
    /// <summary>The record for a store call that failed. That also fails any transaction that the call was made in.</summary>
    public static ErrorRecord Failed(MemoryException error, object? target)
    {
        Tx.Fail(error);
        var shown = error.Saying(Printable.Text(error.Message));
        return new ErrorRecord(shown, error.Id.ToString(), CategoryOf(error.Id), target);
    }

    /// <summary>Ends a script as <c>throw</c> does. After a terminating error, it would go on to its next line.</summary>
    public static RuntimeException EndingScript(ErrorRecord record) =>
        new(record.ToString(), record.Exception, record) { WasThrownFromThrowStatement = true };

    public static ErrorCategory CategoryOf(ErrorId id) => id switch
    {
        CommitUnknown or ConnectionLost => ErrorCategory.ConnectionError,
        CyclicFact or DuplicateKey or InvalidFile or YamlInvalid => ErrorCategory.InvalidData,
        BlockLeftEarly or ListChanged or ListElement or NotAList or NotAMap or OwnQue or RootProtected or TransactionFailed
            or UndoConflict or WaitInTransaction => ErrorCategory.InvalidOperation,
        BrainCannotForget or BrainCannotRecall or BrainCannotRemember => ErrorCategory.InvalidType,
        LimitExceeded or QueueFailed => ErrorCategory.LimitsExceeded,
        NotSupportedByBrain or UnsupportedPowerShell => ErrorCategory.NotImplemented,
        BrainFailed => ErrorCategory.NotSpecified,
        BrainNotFound or HistoryIncomplete or ItemNotFound or NothingToExport or NothingToUndo => ErrorCategory.ObjectNotFound,
        StoreClosed or StoreCorrupt or StoreTooNew or StoreUnavailable => ErrorCategory.OpenError,
        LockLost or LockTimeout or WaitTimeout => ErrorCategory.OperationTimeout,
        ReadOnlyBrain or StoreNotWritable => ErrorCategory.PermissionDenied,
        StoreBusy => ErrorCategory.ResourceBusy,
        DriveExists or ItemExists or PropertyExists => ErrorCategory.ResourceExists,
        CannotUnprotect or ProtectedFact or SecretRefused => ErrorCategory.SecurityError,
        DiskFull or YamlConflict => ErrorCategory.WriteError,
        _ => ErrorCategory.InvalidArgument,
    };
}
