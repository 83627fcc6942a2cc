namespace Remember.Core.Files;

/// <summary>
/// A lock between processes: a file that the operating system lets one of them hold, and frees if that one dies.
/// It is deleted on release.
/// </summary>
internal sealed class FileGate(FileStream file) : IDisposable
{
    /// <summary>Takes the lock, or returns null if another holds it throughout <paramref name="timeout"/>.</summary>
    /// <param name="caller">Who waits.</param>
    /// <param name="path">The lock file.</param>
    /// <param name="guarded">The file it guards. Whoever may write that may take the lock, also one left by a crash.</param>
    /// <param name="timeout">How long to wait.</param>
    public static IDisposable? Enter(ICaller caller, string path, string guarded, TimeSpan timeout)
    {
        var retries = new RetryTimer(caller, timeout);
        int denials = 0;
        do
        {
            try
            {
                if (TryLock(path) is { } locked)
                {
                    ShareLike(guarded, locked);
                    return new FileGate(locked);
                }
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

    public void Dispose()
    {
        if (!OperatingSystem.IsWindows() && file.CanWrite)
        {
            PrivateFiles.TryDelete(file.Name);
        }

        file.Dispose();
    }

    /// <summary>Null if the file that was locked is one that its last holder has deleted.</summary>
    private static FileStream? TryLock(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return new FileStream(path, PrivateFiles.Options(FileMode.OpenOrCreate, FileOptions.DeleteOnClose));
        }

        // .NET takes the same lock, but goes on without it if the file system has none, or if a setting turns it off.
        // DeleteOnClose would then delete the holder's file.
        var opened = new FileStream(path, PrivateFiles.Options(FileMode.OpenOrCreate));
        bool held = false;
        try
        {
            Unix.Lock(opened.SafeFileHandle);
            held = FileIdentity.Of(opened.SafeFileHandle) == FileIdentity.Of(path);
            return held ? opened : null;
        }
        finally
        {
            if (!held)
            {
                opened.Dispose();
            }
        }
    }

    private static void ShareLike(string guarded, FileStream gate)
    {
        try
        {
            UnixPermissions.Copy(guarded, gate.SafeFileHandle);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            // Another user's file, left by a crash. It is held now, and will be deleted, which is all that matters.
        }
    }
}
