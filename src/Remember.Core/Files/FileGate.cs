namespace Remember.Core.Files;

/// <summary>
/// A lock between processes: a file that the operating system lets one of them hold open, and frees if that one dies.
/// It is deleted on release; the runtime checks, after locking, that it has not locked a file just deleted by another.
/// </summary>
internal static class FileGate
{
    /// <summary>Takes the lock, or returns null if another holds it throughout <paramref name="timeout"/>.</summary>
    public static IDisposable? Enter(string path, TimeSpan timeout)
    {
        var options = PrivateFiles.Options(FileMode.OpenOrCreate, FileOptions.DeleteOnClose);
        var patience = new Patience(timeout);
        do
        {
            try
            {
                return new FileStream(path, options);
            }
            catch (Exception error) when (FileFaults.IsHeldByAnother(error, path))
            {
                // Try again.
            }
        }
        while (patience.Pause());
        return null;
    }
}
