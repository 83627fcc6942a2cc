namespace RememberModule.Values;

/// <summary>Failures of protected facts. None of them quotes a key or a value.</summary>
internal static class SecretErrors
{
    public static MemoryException CannotUnprotect(Que que, string cause) => new(
        ErrorId.CannotUnprotect,
        ErrorKind.SecurityError,
        $"{que} is protected, and cannot be read: {cause} Nothing was changed.");

    /// <summary>The block would decide by the encrypted text, which says nothing about the value.</summary>
    public static MemoryException BlockReachesIn(Que que, string parameter) => new(
        ErrorId.ProtectedFact,
        ErrorKind.SecurityError,
        $"{que} is protected, so the {parameter} block gets only its encrypted text, and cannot test its value. "
        + "Read the value with Get-Memory, and test that.");
}
