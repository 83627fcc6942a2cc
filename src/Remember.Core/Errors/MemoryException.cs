namespace Remember.Core;

/// <summary>A failure that the caller can be told about and act on. <see cref="Errors"/> makes them all.</summary>
internal sealed class MemoryException(ErrorId id, string message, Exception? cause = null) : Exception(message, cause)
{
    public ErrorId Id => id;

    /// <summary>The same failure in other words.</summary>
    public MemoryException Saying(string other) => other == Message ? this : new(Id, other, InnerException);
}
