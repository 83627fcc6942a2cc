using Remember.Core;
using Remember.Core.Files;
using Remember.Core.Sql;

namespace Remember.Sqlite;

/// <summary>Opens connections to the file of a store (not a link to it), and makes that file for the first write.</summary>
internal sealed class SqliteFile(ICaller caller, string path, TimeSpan timeout, bool? askedCaseRule, bool fullDurability)
{
    /// <summary>SQLite takes a shorter file for an empty database, and would overwrite it.</summary>
    private const int SmallestDatabase = 512;

    /// <summary>
    /// Closing any handle to a file drops all of the process's POSIX locks on it, so no connection opens while a file is made.
    /// </summary>
    private static readonly object Making = new();

    /// <summary>Null if there is no store to read yet.</summary>
    public SqliteNodeTable? OpenToRead()
    {
        if (!Exists())
        {
            return null;
        }

        try
        {
            return Open(frozen: false, create: false);
        }
        catch (MemoryException error) when (MayLackSideFiles(error) && !HasLog())
        {
            // Even a reader needs side files, which a read-only folder or a full disk denies. With no log, the file is complete.
            return Open(frozen: true, create: false);
        }
    }

    public SqliteNodeTable OpenToWrite()
    {
        try
        {
            lock (Making)
            {
                if (!Exists())
                {
                    PrivateFiles.CreateFolderFor(path);
                    new FileStream(path, PrivateFiles.Options(FileMode.CreateNew)).Dispose();
                }
            }
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            if (!File.Exists(path))
            {
                throw FileFaults.OnWrite(path, error);
            }
        }

        return Open(frozen: false, create: true)!;
    }

    private static bool MayLackSideFiles(MemoryException error) =>
        error.Id is ErrorId.StoreNotWritable or ErrorId.DiskFull or ErrorId.StoreUnavailable;

    private bool HasLog() => new FileInfo(path + "-wal") is { Exists: true, Length: > 0 } || File.Exists(path + "-journal");

    private bool Exists()
    {
        try
        {
            // Unlike File.Exists, this tells a missing file from one in a folder that may not be entered.
            if (File.GetAttributes(path).HasFlag(FileAttributes.Directory))
            {
                throw Errors.StoreUnavailable(path, "it is a folder. Give the path of a file.");
            }

            if (new FileInfo(path).Length is > 0 and < SmallestDatabase)
            {
                throw SqliteFaults.NotADatabase(path);
            }

            return true;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return false;
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnRead(path, error);
        }
    }

    private SqliteNodeTable? Open(bool frozen, bool create)
    {
        SqliteLink link;
        lock (Making)
        {
            link = new SqliteLink(caller, path, timeout, frozen);
        }

        SqliteNodeTable? table = null;
        try
        {
            link.Execute("BEGIN");
            bool? caseRule = SqliteSchema.Inspect(link);
            link.Execute("COMMIT");
            if (caseRule is null && !create)
            {
                return null;
            }

            Configure(link, isNew: caseRule is null);
            caseRule ??= SqliteSchema.Create(link, askedCaseRule ?? false);
            table = new SqliteNodeTable(link, SqlFormat.CheckCaseRule(path, caseRule.Value, askedCaseRule));
            return table;
        }
        finally
        {
            if (table is null)
            {
                link.Dispose();
            }
        }
    }

    private void Configure(SqliteLink link, bool isNew)
    {
        link.Execute(fullDurability ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
        link.Execute("PRAGMA journal_size_limit = 8388608");
        if (fullDurability && OperatingSystem.IsMacOS())
        {
            link.Execute("PRAGMA fullfsync = ON");
        }

        // A write-ahead log needs shared memory, which machines do not have. A file that has left WAL is never put back.
        if (IsOnNetwork() && !link.IsFrozen)
        {
            link.Execute("PRAGMA journal_mode = DELETE");
        }
        else if (isNew)
        {
            link.Execute("PRAGMA journal_mode = WAL");
        }
    }

    private bool IsOnNetwork() => (OperatingSystem.IsWindows() && path.StartsWith(@"\\", StringComparison.Ordinal))
        || new DriveInfo(path).DriveType == DriveType.Network;
}
