using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>Connects to a database that exists, whatever other users and earlier files have left beside it.</summary>
internal sealed class SqliteConnector(ICaller caller, string given, TimeSpan timeout)
{
    private const int MostPassingDenials = 3;

    /// <summary>On Unix SQLite takes 512 bytes, and needs room to add "-journal".</summary>
    private const int LongestPath = 504;

    /// <summary>The file itself, not a link to it.</summary>
    public string Path { get; } = PrivateFiles.RealPath(given) is var path
        && (OperatingSystem.IsWindows() || Unix.Name(path).Length - 1 <= LongestPath)
        ? path
        : throw Errors.StoreUnavailable(path, $"its path has over {LongestPath} bytes, the most for SQLite. Use a shorter one.");

    public SqliteLink ToWrite() => Connect(mustWrite: true)!;

    public SqliteLink ToRead()
    {
        try
        {
            return Connect(mustWrite: false) ?? ConnectReadOnly();
        }
        catch (MemoryException error) when (MayLackSideFiles(error))
        {
            return ConnectReadOnly();
        }
    }

    /// <summary>SQLite measures a frozen file before it can be locked. One that grew in between would seem damaged.</summary>
    public SqliteLink OpenFrozen()
    {
        while (true)
        {
            long measured = PrivateFiles.Length(Path);
            var link = Open(LinkMode.Frozen);
            try
            {
                link.Freeze();
                if (PrivateFiles.Length(Path) == measured)
                {
                    return link;
                }
            }
            catch
            {
                link.Dispose();
                throw;
            }

            link.Dispose();
        }
    }

    /// <summary>Even a reader needs side files, which a read-only folder or a full disk denies.</summary>
    private static bool MayLackSideFiles(MemoryException error) =>
        error.Id is ErrorId.StoreNotWritable or ErrorId.DiskFull or ErrorId.StoreUnavailable;

    /// <summary>Clears away side files that are in the way, unless another connection is using the database.</summary>
    private bool TryClear(SqliteLink link)
    {
        var sides = link.Files.Sides;
        bool AreInTheWay() => sides.AreOrphans || sides.Foreign is not null;
        if (!AreInTheWay())
        {
            return true;
        }

        try
        {
            bool alone = link.Handle.TryLockExclusive() && link.Files.FileIsInPlace;
            if (alone && AreInTheWay())
            {
                sides.Clear(caller);
            }

            return alone;
        }
        finally
        {
            link.Handle.Unlock();
        }
    }

    /// <summary>A connection that can write. If there can be none at once, one who only reads gets null.</summary>
    private SqliteLink? Connect(bool mustWrite)
    {
        var retries = new RetryTimer(caller, timeout);
        for (int denials = 0; ;)
        {
            var link = Open(LinkMode.Write);
            var sides = link.Files.Sides;
            bool usable = false;
            try
            {
                if (!link.CanWrite)
                {
                    // Side files made by this user would lock the owner out.
                    return mustWrite ? throw SqliteErrors.ReadOnly(Path) : null;
                }

                if (TryClear(link))
                {
                    // This opens the log, changes nothing, and fails if the log may not be written.
                    link.ExecuteOnce("PRAGMA wal_checkpoint(NOOP)");
                    link.Files.AdoptLog();
                    usable = link.Files.FileIsInPlace;
                }
                else if (!mustWrite && !sides.AreOrphans)
                {
                    return null;
                }
            }
            catch (MemoryException error) when (MayLackSideFiles(error) && link.CanWrite && File.Exists(sides.Log)
                && ++denials < MostPassingDenials && retries.Lasts())
            {
                // Another user may have just made the log, and not yet shared it.
            }
            finally
            {
                if (!usable)
                {
                    link.Dispose();
                }
            }

            if (usable)
            {
                return link;
            }

            if (!retries.Pause())
            {
                throw sides.Foreign is { } side ? SqliteErrors.ForeignSideFile(Path, side) : Errors.StoreBusy(Path, timeout);
            }
        }
    }

    /// <summary>A connection that makes no side files. Without a log the file is complete, and is read under a lock.</summary>
    private SqliteLink ConnectReadOnly()
    {
        var frozen = OpenFrozen();
        SqliteLink? link = null;
        try
        {
            var sides = frozen.Files.Sides;
            if (sides.HasJournal)
            {
                // A writer may be waiting for this lock, while it keeps new readers out.
                frozen.Handle.Unlock();
            }
            else if (!sides.LogHasWrites || sides.AreOrphans)
            {
                return link = frozen;
            }

            // The first read opens the log, which the lock has kept from being deleted.
            link = Open(LinkMode.Read);
            link.ExecuteOnce("PRAGMA schema_version");
            return link;
        }
        catch
        {
            link?.Dispose();
            throw;
        }
        finally
        {
            if (link != frozen)
            {
                frozen.Dispose();
            }
        }
    }

    private SqliteLink Open(LinkMode mode) => new(caller, new OpenedFiles(given, Path), timeout, mode);
}
