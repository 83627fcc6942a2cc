namespace Remember.Core.Files;

/// <summary>
/// A lock between processes: a file that the operating system lets one of them hold open, and frees if that one dies.
/// It is deleted on release; the runtime checks, after locking, that it has not locked a file just deleted by another.
/// </summary>
internal static class FileGate
{
    /// <summary>Takes the lock, or returns null if another holds it throughout <paramref name="timeout"/>.</summary>
    /// <param name="caller">Who waits.</param>
    /// <param name="path">The lock file.</param>
    /// <param name="guarded">The file it guards. Whoever may write that may take the lock, also one left by a crash.</param>
    /// <param name="timeout">How long to wait.</param>
    public static IDisposable? Enter(ICaller caller, string path, string guarded, TimeSpan timeout)
    {
        var options = PrivateFiles.Options(FileMode.OpenOrCreate, FileOptions.DeleteOnClose);
        var retries = new RetryTimer(caller, timeout);
        int denials = 0;
        do
        {
            try
            {
                return SharedLike(guarded, new FileStream(path, options));
            }
            catch (Exception error) when (FileFaults.IsHeldByAnother(error) || FileFaults.IsPassingDenial(error, ref denials))
            {
                // Try again.
            }
            catch (UnauthorizedAccessException) when (File.Exists(path))
            {
                // Another user has just made it, and has yet to share it.
            }
        }
        while (retries.Pause());
        return null;
    }

    private static FileStream SharedLike(string guarded, FileStream gate)
    {
        try
        {
            Unix.CopyPermissions(guarded, gate.SafeFileHandle);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            // Another user's file, left by a crash. It is held now, and will be deleted, which is all that matters.
        }

        return gate;
    }
}
