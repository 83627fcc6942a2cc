namespace Remember.Core;

// Failures of replacing a file.
internal static partial class Errors
{
    public static MemoryException FileInUse(string path, TimeSpan timeout, Exception cause) => new(
        ErrorId.StoreBusy,
        ErrorKind.ResourceBusy,
        $"Cannot write to {path}: a program has kept it open for over {Seconds(timeout)}. Nothing was changed. "
        + "Close the file in that program, or raise the option Timeout.",
        cause);
}
