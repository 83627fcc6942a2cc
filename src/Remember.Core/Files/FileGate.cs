namespace Remember.Core.Files;

/// <summary>
/// A lock between processes: a file that the operating system lets one of them hold, and frees if that one dies.
/// It is deleted on release.
/// </summary>
internal sealed class FileGate(FileStream file, IDisposable turn) : IDisposable
{
    /// <summary>Takes the write lock of a file, in turn with others who wait for it.</summary>
    /// <param name="caller">Who waits.</param>
    /// <param name="path">The file to be written.</param>
    /// <param name="guarded">The store's file. Whoever may write that may take the lock, also one left by a crash.</param>
    /// <param name="timeout">How long to wait.</param>
    public static IDisposable Enter(ICaller caller, string path, string guarded, TimeSpan timeout)
    {
        string gate = PrivateFiles.Beside(path, "lock");
        FileStream? locked = null;
        int denials = 0;
        try
        {
            var turn = new WriteTurns(path, guarded, timeout).Take(caller, TryEnter);
            return new FileGate(locked!, turn);
        }
        catch
        {
            locked?.Dispose();
            throw;
        }

        bool TryEnter()
        {
            try
            {
                if ((locked = TryLock(gate)) is not null)
                {
                    ShareLike(guarded, locked);
                }
            }
            catch (Exception error) when (FileFaults.IsHeldByAnother(error) || FileFaults.IsPassingDenial(error, ref denials))
            {
                // Try again.
            }
            catch (UnauthorizedAccessException) when (File.Exists(gate))
            {
                // Another user has just made it, and has yet to share it.
            }

            return locked is not null;
        }
    }

    public void Dispose()
    {
        turn.Dispose();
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
