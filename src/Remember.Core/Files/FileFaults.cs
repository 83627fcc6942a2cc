namespace Remember.Core.Files;

/// <summary>Reads the operating system's file errors.</summary>
internal static class FileFaults
{
    // On Unix the runtime passes errno on as the HResult; on Windows it is the Win32 code under 0x8007.
    private const int LinuxWouldBlock = 11;
    private const int BsdWouldBlock = 35;
    private const int UnixNoSpace = 28;
    private const int LinuxOverQuota = 122;
    private const int BsdOverQuota = 69;
    private const int WindowsSharingViolation = unchecked((int)0x80070020);
    private const int WindowsHandleDiskFull = unchecked((int)0x80070027);
    private const int WindowsDiskFull = unchecked((int)0x80070070);

    private const int MostPassingDenials = 100;

    public static bool IsFileFault(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>Runs a step that can be done without, and tells whether the file system let it end.</summary>
    public static bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception error) when (IsFileFault(error))
        {
            return false;
        }
    }

    public static bool IsHeldByAnother(Exception error) => OperatingSystem.IsWindows()
        ? error.HResult == WindowsSharingViolation
        : error.HResult == (OperatingSystem.IsLinux() ? LinuxWouldBlock : BsdWouldBlock);

    /// <summary>
    /// Windows denies access for a moment to a file that is being deleted or replaced. A denial that lasts is meant.
    /// </summary>
    /// <param name="denials">Counts the denials of one caller's tries.</param>
    public static bool IsPassingDenial(Exception error, ref int denials) =>
        error is UnauthorizedAccessException && OperatingSystem.IsWindows() && ++denials <= MostPassingDenials;

    public static bool IsDiskFull(int number) =>
        number is UnixNoSpace or LinuxOverQuota or BsdOverQuota or WindowsHandleDiskFull or WindowsDiskFull;

    public static MemoryException OnWrite(string path, Exception error) =>
        IsDiskFull(error.HResult)
            ? Errors.DiskFull(path, error)
            : Errors.StoreNotWritable(path, error.Message.Split(" : '")[0], error); // What follows may be a temporary file.

    public static MemoryException OnRead(string path, Exception error) => Errors.StoreUnavailable(path, error.Message, error);
}
