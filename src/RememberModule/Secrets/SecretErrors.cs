namespace RememberModule.Secrets;

/// <summary>Failures of protected facts. None of them quotes a key or a value.</summary>
internal static class SecretErrors
{
    public static MemoryException CannotUnprotect(Que que, string cause) => new(
        ErrorId.CannotUnprotect,
        ErrorKind.SecurityError,
        $"{que} is protected, and cannot be read: {cause} Nothing was changed.");

    /// <summary>Encrypted text has none of the value's properties, so the block would decide by null.</summary>
    public static MemoryException BlockReachesIn(Que que, string parameter) => new(
        ErrorId.ProtectedFact,
        ErrorKind.SecurityError,
        $"{que} is protected, so the {parameter} block gets only its encrypted text, and cannot test what is inside it. "
        + "Read the value with Get-Memory, and test that.");
}
