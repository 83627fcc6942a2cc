namespace Remember.Core.Files;

/// <summary>Holds the write lock of a file, and replaces its content in one step, so that nobody ever sees half.</summary>
internal sealed class Replacement : IDisposable
{
    private static readonly TimeSpan RenameTimeout = TimeSpan.FromSeconds(2);

    private readonly ICaller _caller;
    private readonly string _path;
    private readonly string _model;
    private readonly string _temporary;
    private readonly IDisposable _gate;

    /// <param name="caller">Who waits.</param>
    /// <param name="path">The file itself, not a link to it, or the rename would replace the link.</param>
    /// <param name="timeout">How long to wait for the lock.</param>
    /// <param name="model">The file whose owner and permissions to give it, if not its own.</param>
    public Replacement(ICaller caller, string path, TimeSpan timeout, string? model = null)
    {
        // Only the holder of the lock uses the temporary file, so one name will do, and one left by a crash is easily found.
        string hidden = Path.Join(Path.GetDirectoryName(path), $".{Path.GetFileName(path)}.remember");
        _caller = caller;
        _path = path;
        _model = model ?? path;
        _temporary = $"{hidden}-new";
        try
        {
            PrivateFiles.CreateFolderFor(path);
            _gate = FileGate.Enter(caller, $"{hidden}-lock", _model, timeout) ?? throw Errors.StoreBusy(_model, timeout);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(path, error);
        }
    }

    /// <summary>Where the new content waits for <see cref="Swap"/>.</summary>
    public string TemporaryPath => _temporary;

    /// <summary>Puts the new content on the disk, beside the file.</summary>
    public void Write(byte[]? content) => Write(stream => stream.Write(content));

    /// <inheritdoc cref="Write(byte[])"/>
    public void Write(Action<Stream> write)
    {
        try
        {
            File.Delete(_temporary);
            using var stream = new FileStream(_temporary, PrivateFiles.Options(FileMode.CreateNew));
            if (File.Exists(_path))
            {
                // A rename asks only for leave to write in the folder, and would get round a file that is read-only.
                File.OpenHandle(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();
            }

            if (OperatingSystem.IsWindows() && File.Exists(_model))
            {
                Windows.CopyAccessList(_model, _temporary);
            }

            Unix.CopyPermissions(_model, stream.SafeFileHandle);
            write(stream);
            stream.Flush(flushToDisk: true);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(_path, error);
        }
    }

    public void Swap()
    {
        var retries = new RetryTimer(_caller, RenameTimeout);
        while (true)
        {
            try
            {
                File.Move(_temporary, _path, overwrite: true);
                Unix.FlushFolder(Path.GetDirectoryName(_path)!);
                return;
            }
            catch (Exception error) when (FileFaults.IsFileFault(error))
            {
                // On Windows a virus scanner or an indexer often holds a file for a moment.
                if (!OperatingSystem.IsWindows() || !retries.Pause())
                {
                    throw FileFaults.OnWrite(_path, error);
                }
            }
        }
    }

    public void Dispose()
    {
        try
        {
            File.Delete(_temporary);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            // The next writer tries again.
        }

        _gate.Dispose();
    }
}
