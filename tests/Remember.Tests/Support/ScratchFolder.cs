namespace Remember.Tests;

/// <summary>A temporary folder that goes with the test.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("remember-").FullName;

    public string File(string name) => System.IO.Path.Join(Path, name);

    /// <summary>A path that nothing has used yet.</summary>
    public string NewFile(string extension) => File($"{Guid.NewGuid():N}{extension}");

    public string[] Names() =>
        [.. Directory.GetFileSystemEntries(Path).Select(entry => System.IO.Path.GetFileName(entry)).Order()];

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
