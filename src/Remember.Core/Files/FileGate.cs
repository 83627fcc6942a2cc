using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>
/// A lock between processes: a file that the operating system lets one of them hold, and frees if that one dies.
/// It is deleted on release.
/// </summary>
internal sealed class FileGate(string gate, SafeFileHandle file, IDisposable turn) : IDisposable
{
    /// <summary>Takes the write lock of a file, in turn with others who wait for it.</summary>
    /// <param name="guarded">The store's file. Whoever may write that may take the lock, also one left by a crash.</param>
    public static IDisposable Enter(ICaller caller, string path, string guarded, TimeSpan timeout)
    {
        string gate = PrivateFiles.Beside(path, "lock");
        SafeFileHandle? locked = null;
        int denials = 0;
        using var taken = new Tentative(() => locked?.Dispose());
        var turn = new WriteTurns(path, guarded, timeout).Take(caller, TryEnter);
        return taken.Keep(new FileGate(gate, locked!, turn));

        bool TryEnter()
        {
            try
            {
                locked = OperatingSystem.IsWindows() ? LockOnWindows(gate) : TryLock(gate, guarded);
            }
            catch (Exception error) when (FileFaults.IsHeldByAnother(error) || FileFaults.IsPassingDenial(error, ref denials)
                || error is FileNotFoundException || (error is UnauthorizedAccessException && File.Exists(gate)))
            {
                // Someone holds it or has just deleted it, or another user has just made it and has yet to share it.
            }

            return locked is not null;
        }
    }

    public void Dispose()
    {
        turn.Dispose();
        if (!OperatingSystem.IsWindows() && !file.IsClosed)
        {
            PrivateFiles.TryDelete(gate);
        }

        file.Dispose();
    }

    private static SafeFileHandle LockOnWindows(string path) => PrivateFiles.IsLink(path)
        ? throw new IOException(Unix.IsALink(path))
        : File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);

    /// <summary>Null if the file that was locked is one that its last holder has deleted.</summary>
    private static SafeFileHandle? TryLock(string path, string guarded)
    {
        LockedMarkerFile.Ensure(path, guarded);
        var file = PrivateFiles.OpenBeside(path, FileAccess.ReadWrite);
        using var opened = new Tentative(file.Dispose);
        Unix.Lock(file);
        return UnixStatus.Of(file).Identity == FileIdentity.Of(path) ? opened.Keep(file) : null;
    }
}
