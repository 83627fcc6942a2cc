using Remember.Core.Files;

namespace Remember.Sqlite;

internal enum LogState
{
    /// <summary>The file and its log are where SQLite expects them.</summary>
    InPlace,

    /// <summary>One of them has moved or gone, but the log can still be copied into the file that it belongs to.</summary>
    Rescuable,

    /// <summary>It cannot, because the connections of another file or log may be sharing its index.</summary>
    Stranded,
}

/// <summary>Knows which files a connection opened, since Unix lets others take their names while it goes on using them.</summary>
internal sealed class OpenedFiles
{
    private readonly string _given;
    private readonly FileIdentity? _file;
    private FileIdentity? _log;
    private FileIdentity? _index;

    /// <summary>To be made just before the connection opens.</summary>
    /// <param name="given">The path as the user gave it, which may be a link.</param>
    /// <param name="path">The file that it leads to.</param>
    public OpenedFiles(string given, string path)
    {
        _given = given;
        _file = FileIdentity.Of(path);
        Path = path;
        Sides = new SideFiles(path);
    }

    public string Path { get; }

    public SideFiles Sides { get; }

    public bool FileIsInPlace => FileIdentity.Of(_given) == _file;

    /// <summary>Whether a write would be found by the next process that opens the path.</summary>
    public bool AreInPlace => FileIsInPlace && LogIsInPlace;

    public LogState LogState => FileIdentity.Of(Path) switch
    {
        _ when _log is null => LogState.InPlace,
        null => RescuableIf(IsUnwrittenSinceMove()),
        var found when found != _file => RescuableIf(FileIdentity.Of(Sides.Index) != _index && IsUnwrittenSinceMove()),
        _ => LogIsInPlace ? LogState.InPlace : RescuableIf(!File.Exists(Sides.Log)),
    };

    // Windows lets nobody delete or rename a file that SQLite has open.
    private bool LogIsInPlace => _log is null || OperatingSystem.IsWindows() || FileIdentity.Of(Sides.Log) == _log;

    /// <summary>Takes note of the log that the connection has just opened, if it has one.</summary>
    public void AdoptLog()
    {
        var (log, index) = (FileIdentity.Of(Sides.Log), FileIdentity.Of(Sides.Index));
        if (log != _log && _file is { } file && FileIsInPlace)
        {
            (_log, _index) = (log, index);
            if (log is not null)
            {
                LogMark.Write(Sides.Log, log.Value, file);
                Sides.ShareWithGroup();
            }
        }
    }

    private static LogState RescuableIf(bool isSafe) => isSafe ? LogState.Rescuable : LogState.Stranded;

    /// <summary>Under its new name the file may have a second log, which ours would spoil. Only Linux tells the name.</summary>
    private bool IsUnwrittenSinceMove()
    {
        const string Descriptors = "/proc/self/fd";
        return Directory.Exists(Descriptors)
            && Directory.GetFiles(Descriptors).FirstOrDefault(open => FileIdentity.Of(open) == _file) is { } descriptor
            && new FileInfo(descriptor).LinkTarget is { } name
            && !new SideFiles(name).LogHasWrites;
    }
}
