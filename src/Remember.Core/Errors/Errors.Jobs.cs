namespace Remember.Core;

// Failures of run-once steps and queues.
internal static partial class Errors
{
    public static MemoryException TwoExpiries() => new(
        ErrorId.InvalidDeadline,
        ErrorKind.InvalidArgument,
        "A result expires at one time. Give -ExpiresIn or -ExpiresFrom, not both.");

    public static MemoryException NotAnExpiry(Que que, string given, string advice) => new(
        ErrorId.InvalidDuration,
        ErrorKind.InvalidArgument,
        $"The block for {que} ran, but its output was not stored, because -ExpiresFrom gave {given}. {advice}");
}
