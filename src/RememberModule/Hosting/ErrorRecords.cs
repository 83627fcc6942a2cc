namespace RememberModule.Hosting;

/// <summary>Reports the product's failures in PowerShell's terms.</summary>
internal static class ErrorRecords
{
    /// <summary>The record for a store call that failed. That also fails any transaction that the call was made in.</summary>
    public static ErrorRecord Failed(MemoryException error, object? target)
    {
        Transaction.Current?.Fail(error);
        return new ErrorRecord(error, error.Id.ToString(), Enum.Parse<ErrorCategory>(error.Kind.ToString()), target);
    }
}
