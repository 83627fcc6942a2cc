using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>Opens connections to the file of a store, and makes that file for the first write.</summary>
internal sealed class SqliteFile(ICaller caller, string given, TimeSpan timeout, bool? askedCaseRule, bool fullDurability)
{
    /// <summary>SQLite takes a shorter file for an empty database, and would overwrite it.</summary>
    private const int SmallestDatabase = 512;

    /// <summary>On macOS, closing a new file would drop the locks of a connection that has opened it meanwhile.</summary>
    private static readonly object Making = new();

    private readonly SqliteConnector _connector = new(caller, given, timeout);

    private string Path => _connector.Path;

    /// <summary>Null if there is no store to read yet.</summary>
    public SqliteNodeTable? Open(bool forWriting)
    {
        lock (Making)
        {
            if (!Exists() && !(forWriting && Make()))
            {
                return null;
            }
        }

        return Open(forWriting ? _connector.ToWrite() : _connector.ToRead(), create: forWriting);
    }

    private bool Make()
    {
        try
        {
            PrivateFiles.CreateFolderFor(Path);
            PrivateFiles.Create(Path).Dispose();
            return true;
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            // Another process may have just made it.
            return File.Exists(Path) ? true : throw FileFaults.OnWrite(Path, error);
        }
    }

    private bool Exists() => PrivateFiles.Exists(Path)
        && (PrivateFiles.Length(Path) is > 0 and < SmallestDatabase ? throw SqliteErrors.NotADatabase(Path) : true);

    private SqliteNodeTable? Open(SqliteLink link, bool create)
    {
        using var opened = new Tentative(link.Dispose);
        link.Execute("BEGIN");
        var format = SqliteSchema.Inspect(link);
        link.Execute("COMMIT");
        if (format is null && !create)
        {
            return null;
        }

        if (link.CanWrite)
        {
            Configure(link, isNew: format is null);
            format ??= SqliteSchema.Create(link, askedCaseRule ?? false);
            link.Files.AdoptLog();
            link.Overwrites?.Check();
        }

        return opened.Keep(new SqliteNodeTable(link, format!.CheckCaseRule(Path, askedCaseRule)));
    }

    private void Configure(SqliteLink link, bool isNew)
    {
        link.FlushEachCommit();
        link.Execute("PRAGMA journal_size_limit = 8388608");

        // A write-ahead log needs shared memory, which machines do not have. A file that has left WAL is never put back.
        string mode = NetworkDrives.Hold(Path) ? "PRAGMA journal_mode = DELETE"
            : isNew ? "PRAGMA journal_mode = WAL"
            : "PRAGMA journal_mode";
        bool hasLog = link.Text(mode) == "wal";
        link.Overwrites = hasLog ? new OverwriteCheck(link) : null;

        // With a rollback journal, fewer flushes could cost more than the last commits.
        if (hasLog && !fullDurability)
        {
            link.Execute("PRAGMA synchronous = NORMAL");
        }
    }
}
