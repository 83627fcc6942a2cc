using Microsoft.Win32.SafeHandles;

namespace Remember.Core.Files;

/// <summary>Holds the write lock of a file, and replaces its content in one step, so that nobody ever sees half.</summary>
internal sealed class Replacement : IDisposable
{
    private readonly ICaller _caller;
    private readonly string _path;
    private readonly string _model;
    private readonly TimeSpan _timeout;
    private readonly WaitingWriter _waiting;
    private readonly IDisposable _gate;
    private SafeFileHandle? _reservedTemporary;

    /// <param name="path">The file itself, not a link to it, or the rename would replace the link.</param>
    /// <param name="timeout">How long to wait for the lock, and for other programs to close the file.</param>
    /// <param name="model">The file whose owner and permissions to give it, if not its own.</param>
    public Replacement(ICaller caller, string path, TimeSpan timeout, string? model = null)
    {
        (_caller, _path, _timeout, _model, _waiting) = (caller, path, timeout, model ?? path, new WaitingWriter(path));

        // Only the holder of the lock uses the temporary file, so one name will do, and one left by a crash is easily found.
        TemporaryPath = PrivateFiles.Beside(path, "new");
        try
        {
            PrivateFiles.CreateFolderFor(path);
            _gate = FileGate.Enter(caller, path, _model, timeout);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(path, error);
        }
    }

    /// <summary>Where the new content waits for <see cref="Swap"/>.</summary>
    public string TemporaryPath { get; }

    /// <summary>The only way to read the file while <see cref="Reserve"/> keeps everyone out of it.</summary>
    public SafeFileHandle? Reserved { get; private set; }

    /// <summary>Puts the new content on the disk, beside the file.</summary>
    public void Write(byte[]? content) => Write(stream => stream.Write(content));

    /// <inheritdoc cref="Write(byte[])"/>
    public void Write(Action<Stream> write)
    {
        Release();
        try
        {
            if (File.Exists(_path))
            {
                // A rename needs only write permission on the folder, and would get round a file that is read-only.
                WhenFree(() => File.OpenHandle(_path, FileMode.Open, FileAccess.Write, PrivateFiles.AnySharing)).Dispose();
                Unix.RequireReplaceable(_path);
            }

            using var stream = WhenFree(CreateTemporary);
            PrivateFiles.CopyPermissions(_model, stream);
            write(stream);
            Unix.Flush(stream.SafeFileHandle);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(_path, error);
        }
    }

    /// <summary>
    /// Windows renames neither file while it is open. This waits until both are closed, and keeps everyone out of them until
    /// the swap, which can then fail only if a program opens one in that instant.
    /// </summary>
    public void Reserve()
    {
        _reservedTemporary ??= OpenAlone(TemporaryPath);
        Reserved ??= OpenAlone(_path);
    }

    /// <param name="isWanted">Asked last before the rename, and again after any wait, in which the file may have changed.</param>
    /// <returns>Whether the file was replaced.</returns>
    public bool Swap(Func<bool>? isWanted = null)
    {
        var retries = new RetryTimer(_caller, _timeout);
        while (true)
        {
            Reserve();
            if (isWanted?.Invoke() is false)
            {
                return false;
            }

            try
            {
                Rename();
                return true;
            }
            catch (Exception error) when (OperatingSystem.IsWindows()
                && (error is UnauthorizedAccessException || FileFaults.IsHeldByAnother(error)))
            {
                // The rights were there a moment ago, so a denial means that someone has opened the file.
                Pause(ref retries, error);
            }
            catch (Exception error) when (FileFaults.IsFileFault(error))
            {
                throw FileFaults.OnWrite(_path, error);
            }
        }
    }

    public void Delete() => WhenFree(() =>
    {
        File.Delete(_path);
        return true;
    });

    public void Dispose()
    {
        Release();
        PrivateFiles.TryDelete(TemporaryPath);
        _waiting.Dispose();
        _gate.Dispose();
    }

    private FileStream CreateTemporary()
    {
        File.Delete(TemporaryPath);
        return PrivateFiles.Create(TemporaryPath);
    }

    private SafeFileHandle? OpenAlone(string path) =>
        WhenFree(() => OperatingSystem.IsWindows() ? Windows.OpenAlone(path) : null);

    private void Release()
    {
        _reservedTemporary?.Dispose();
        Reserved?.Dispose();
        (_reservedTemporary, Reserved) = (null, null);
    }

    private void Rename()
    {
        Release();
        if (OperatingSystem.IsWindows())
        {
            Windows.Rename(TemporaryPath, _path);
        }
        else
        {
            File.Move(TemporaryPath, _path, overwrite: true);
            try
            {
                Unix.FlushFolderOf(_path);
            }
            catch (IOException error)
            {
                throw new MemoryException(
                    ErrorId.CommitUnknown,
                    $"{_path} was replaced, but a power cut could still undo that: {error.Message}. Check the disk.",
                    error);
            }
        }
    }

    /// <summary>Tries again while an editor, a virus scanner or a reader has the file open.</summary>
    private T WhenFree<T>(Func<T> attempt)
    {
        var retries = new RetryTimer(_caller, _timeout);
        int denials = 0;
        while (true)
        {
            try
            {
                return attempt();
            }
            catch (Exception error) when (FileFaults.IsHeldByAnother(error))
            {
                Pause(ref retries, error);
            }
            catch (Exception error) when (FileFaults.IsFileFault(error))
            {
                if (!FileFaults.IsPassingDenial(error, ref denials) || !retries.Pause())
                {
                    throw FileFaults.OnWrite(_path, error);
                }
            }
        }
    }

    private void Pause(ref RetryTimer retries, Exception cause)
    {
        _waiting.Announce();
        if (!retries.Pause())
        {
            throw Errors.FileInUse(_path, _timeout, cause);
        }
    }
}
