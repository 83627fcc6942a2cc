namespace Remember.Core.Files;

/// <summary>
/// Windows does not replace a file that anyone has open, so readers that overlap could hold a writer off for ever.
/// A writer that has to wait says so with an empty file, and readers pause while it exists. Elsewhere this does nothing.
/// </summary>
internal sealed class WaitingWriter(string path) : IDisposable
{
    /// <summary>The writer may be waiting for another program, and readers must not wait that long.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(100);

    private FileStream? _marker;

    public static void GiveWay(ICaller caller, string path)
    {
        if (OperatingSystem.IsWindows())
        {
            string marker = MarkerOf(PrivateFiles.IsLink(path) ? PrivateFiles.RealPath(path) : path);
            var retries = new RetryTimer(caller, LongestPause);
            while (File.Exists(marker) && retries.Pause())
            {
                // Look again.
            }
        }
    }

    /// <summary>If the last writer's marker is still being deleted, the next try announces again.</summary>
    public void Announce()
    {
        if (OperatingSystem.IsWindows())
        {
            FileFaults.Try(() => _marker ??= PrivateFiles.Create(MarkerOf(path), extra: FileOptions.DeleteOnClose));
        }
    }

    public void Dispose()
    {
        _marker?.Dispose();
        if (OperatingSystem.IsWindows())
        {
            // A power cut may have left one.
            PrivateFiles.TryDelete(MarkerOf(path));
        }
    }

    private static string MarkerOf(string path) => PrivateFiles.Beside(path, "wait");
}
