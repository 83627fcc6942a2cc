using System.Diagnostics;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Remember.Core.Brains;
using Remember.Core.Coordination;
using Remember.Core.Files;
using Remember.Yaml.Documents;

namespace Remember.Yaml.Files;

/// <summary>Gives the document that a file holds now, and parses it only when its bytes have changed.</summary>
internal sealed class YamlFile(string path, Brain brain, Encoding? encoding)
{
    /// <summary>Up to this size, comparing the bytes costs little more than asking for the time stamp.</summary>
    private const int Small = 32 * 1024;

    private volatile Sighting? _last;

    public string Path => path;

    public Brain Brain => brain;

    /// <summary>Asked afresh each time: a link may have been pointed elsewhere.</summary>
    public string RealPath => PrivateFiles.RealPath(path);

    private Document Absent => field ??= new Document(path, brain.CaseSensitive, encoding);

    /// <summary>The same object for as long as the file holds the same bytes.</summary>
    /// <param name="trustStamp">Whether a length and time stamp that have long stood still may vouch for the bytes.</param>
    public Document Read(ICaller caller, bool trustStamp = true)
    {
        WaitingWriter.GiveWay(caller, path);
        return Read(caller, path, trustStamp);
    }

    /// <summary>Reads the file through the handle of a writer that has reserved it.</summary>
    public Document Read(ICaller caller, SafeFileHandle reserved)
    {
        try
        {
            return Look(caller, reserved, trustStamp: false);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnRead(path, error);
        }
    }

    /// <summary>Reads what was once the <see cref="RealPath"/>, wherever a link has been pointed since.</summary>
    public Document ReadTarget(ICaller caller, string target) => Read(caller, target, trustStamp: false);

    /// <summary>Spares the next read the parsing of what has just been saved.</summary>
    public void Expect(Document saved) => _last = new Sighting(saved, default, 0, Settled: false);

    public void Forget() => _last = null;

    private Document Read(ICaller caller, string target, bool trustStamp)
    {
        if (!PrivateFiles.Exists(target))
        {
            return Absent;
        }

        var retries = new RetryTimer(caller, brain.Timeout);
        int denials = 0;
        while (true)
        {
            try
            {
                using var handle = File.OpenHandle(target, share: FileShare.ReadWrite | FileShare.Delete);
                return Look(caller, handle, trustStamp);
            }
            catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
            {
                return Absent;
            }
            catch (Exception error) when (FileFaults.IsFileFault(error))
            {
                if (!(FileFaults.IsHeldByAnother(error) || FileFaults.IsPassingDenial(error, ref denials)) || !retries.Pause())
                {
                    throw FileFaults.OnRead(path, error);
                }
            }
        }
    }

    /// <summary>
    /// Two edits within one tick of the file system's clock get the same stamp. So a stamp is trusted only once the bytes
    /// have been read a whole tick after it was first seen. Our own clock times that, since a server's may differ.
    /// </summary>
    private Document Look(ICaller caller, SafeFileHandle handle, bool trustStamp)
    {
        var stamp = new Stamp(RandomAccess.GetLength(handle), File.GetLastWriteTimeUtc(handle));
        var last = _last;
        if (trustStamp && last is { Settled: true } && last.Stamp == stamp)
        {
            return last.Document;
        }

        long now = Stopwatch.GetTimestamp();
        long since = last?.Stamp == stamp ? last.Since : now;
        byte[] bytes = ReadAll(handle, stamp.Length);
        var document = last is not null && bytes.AsSpan().SequenceEqual(last.Document.Bytes)
            ? last.Document
            : Absent.With(caller, bytes);
        bool settled = stamp.Length > Small && Stopwatch.GetElapsedTime(since, now) > stamp.Tick;
        _last = new Sighting(document, stamp, since, settled);
        return document;
    }

    private byte[] ReadAll(SafeFileHandle handle, long length)
    {
        if (length > YamlLimits.Bytes)
        {
            throw YamlErrors.TooLarge(path, $"it has more than {YamlLimits.Bytes} bytes");
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        int filled = 0;
        while (filled < length && RandomAccess.Read(handle, bytes.AsSpan(filled), filled) is > 0 and int read)
        {
            filled += read;
        }

        return filled == length ? bytes : bytes[..filled];
    }

    private readonly record struct Stamp(long Length, DateTime Written)
    {
        /// <summary>How long the clock may stand still. One that shows whole seconds may be FAT's, which ticks in twos.</summary>
        public TimeSpan Tick => TimeSpan.FromMilliseconds(Written.Ticks % TimeSpan.TicksPerSecond == 0 ? 2100 : 25);
    }

    private sealed record Sighting(Document Document, Stamp Stamp, long Since, bool Settled);
}
