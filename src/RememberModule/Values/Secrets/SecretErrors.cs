namespace RememberModule.Values;

/// <summary>Failures of protected facts. None of them quotes a key or a value.</summary>
internal static class SecretErrors
{
    public static MemoryException CannotUnprotect(Que que, string cause) => new(
        ErrorId.CannotUnprotect,
        $"{que} is protected, and cannot be read: {cause} Nothing was changed.");

    public static MemoryException WouldNotExpire(Que que) => new(
        ErrorId.InvalidDeadline,
        $"Some values in {que} expire, but a protected value can expire only as a whole. Nothing was changed. "
        + "Protect its keys one by one, or add -Force to keep those values for good.");

    public static MemoryException LooksProtected(Que que) => new(
        ErrorId.InvalidValue,
        $"The text for {que} starts as an encrypted value does, so it could not be read back. Change how it starts.");

    /// <summary>The same error without the keys that its message has, or null if it has none from inside a value.</summary>
    public static MemoryException? WithoutDetails(MemoryException error, Que que) => error switch
    {
        { Id: ErrorId.DuplicateKey } => "has a key twice. Keys are compared as text, and case is ignored",
        { Id: ErrorId.CyclicFact } => "contains itself",
        { Id: ErrorId.LimitExceeded } => "is too large or too deep, or has keys that are too long",
        { Id: ErrorId.InvalidValue, InnerException: not null } => "has a part that cannot be read",
        _ => null,
    } is { } cause
        ? new(error.Id, $"The value for {que} {cause}. It is to be protected, so the place is not shown.")
        : null;
}
