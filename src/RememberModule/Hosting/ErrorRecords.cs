namespace RememberModule.Hosting;

/// <summary>Reports the product's failures in PowerShell's terms.</summary>
internal static class ErrorRecords
{
    /// <summary>The record for a store call that failed. That also fails any transaction that the call was made in.</summary>
    public static ErrorRecord Failed(MemoryException error, object? target, string idSuffix = "")
    {
        Tx.Fail(error);
        var shown = error.Saying(Printable.Text(error.Message));
        return new ErrorRecord(shown, error.Id + idSuffix, Enum.Parse<ErrorCategory>(error.Kind.ToString()), target);
    }

    /// <summary>Ends a script as <c>throw</c> does. After a terminating error, it would go on to its next line.</summary>
    public static RuntimeException EndingScript(ErrorRecord record) =>
        new(record.ToString(), record.Exception, record) { WasThrownFromThrowStatement = true };
}
