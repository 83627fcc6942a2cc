using Remember.Core.Files;

namespace Remember.Core.Stores;

/// <summary>Keeps pages of a walk in a private temporary file, which goes with the process even if that is killed.</summary>
internal sealed class SpillFile : IDisposable
{
    private FileStream? _file;
    private long _length;

    /// <summary>Gives a way to get the page back. If the file cannot be written, the page stays in memory.</summary>
    public Func<List<Visit>> Keep(List<Visit> page)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var visit in page)
        {
            writer.Write7BitEncodedInt(visit.Depth);
            writer.Write(visit.Opens);
            writer.Write(visit.Matches.HasValue);
            writer.Write(visit.Matches == true);
            FactBytes.WriteText(writer, visit.Key);
            FactBytes.Write(writer, visit.Fact);
        }

        var (start, length) = (_length, (int)bytes.Length);
        void Write() => RandomAccess.Write((_file ??= Create()).SafeFileHandle, bytes.GetBuffer().AsSpan(0, length), start);
        if (!FileFaults.Try(Write))
        {
            return () => page;
        }

        _length += length;
        return Later(start, length);
    }

    public void Dispose() => _file?.Dispose();

    private static FileStream Create()
    {
        string path = Path.Join(Path.GetTempPath(), $"remember-{Guid.NewGuid():N}.tmp");
        var file = PrivateFiles.Create(path, extra: FileOptions.DeleteOnClose);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }

    // Apart from Keep, so that the closure does not hold the page.
    private Func<List<Visit>> Later(long start, int length) => () =>
    {
        byte[] bytes = new byte[length];
        int read = RandomAccess.Read(_file!.SafeFileHandle, bytes, start);
        using var reader = new BinaryReader(new MemoryStream(bytes, 0, read));
        var page = new List<Visit>();
        while (reader.BaseStream.Position < length)
        {
            var (depth, opens) = (reader.Read7BitEncodedInt(), reader.ReadBoolean());
            var (isDecided, matches) = (reader.ReadBoolean(), reader.ReadBoolean());
            var visit = new Visit(depth, FactBytes.ReadText(reader)!, FactBytes.Read(reader), opens);
            page.Add(visit with { Matches = isDecided ? matches : null });
        }

        return page;
    };
}
