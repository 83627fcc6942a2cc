namespace RememberModule.Secrets;

/// <summary>Failures of protected facts. None of them quotes a key or a value.</summary>
internal static class SecretErrors
{
    public static MemoryException CannotUnprotect(Que que, string cause) => new(
        ErrorId.CannotUnprotect,
        ErrorKind.SecurityError,
        $"{que} is protected, and cannot be read: {cause} Nothing was changed.");
}
