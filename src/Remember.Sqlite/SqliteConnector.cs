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
            using var opened = new Tentative(link.Dispose);
            link.Freeze();
            if (PrivateFiles.Length(Path) == measured)
            {
                return opened.Keep(link);
            }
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
        int denials = 0;
        do
        {
            var link = Open(LinkMode.Write);
            using var opened = new Tentative(link.Dispose);
            var sides = link.Files.Sides;
            if (!link.CanWrite)
            {
                // Side files made by this user would lock the owner out.
                return mustWrite ? throw SqliteErrors.ReadOnly(Path) : null;
            }

            try
            {
                if (TryClear(link))
                {
                    // This opens the log, changes nothing, and fails if the log may not be written.
                    link.ExecuteOnce("PRAGMA wal_checkpoint(NOOP)");
                    link.Files.AdoptLog();
                    if (link.Files.FileIsInPlace)
                    {
                        return opened.Keep(link);
                    }
                }
                else if (!mustWrite && !sides.AreOrphans)
                {
                    return null;
                }
            }
            catch (MemoryException error) when (MayLackSideFiles(error) && File.Exists(sides.Log)
                && ++denials < MostPassingDenials && retries.Lasts())
            {
                // Another user may have just made the log, and not yet shared it.
            }
        }
        while (retries.Pause());

        throw new SideFiles(Path).Foreign is { } side
            ? SqliteErrors.ForeignSideFile(Path, side)
            : Errors.StoreBusy(Path, timeout);
    }

    /// <summary>A connection that makes no side files. Without a log the file is complete, and is read under a lock.</summary>
    private SqliteLink ConnectReadOnly()
    {
        var frozen = OpenFrozen();
        using var held = new Tentative(frozen.Dispose);
        var sides = frozen.Files.Sides;
        if (sides.HasJournal)
        {
            // A writer may be waiting for this lock, while it keeps new readers out.
            frozen.Handle.Unlock();
        }
        else if (!sides.LogHasWrites || sides.AreOrphans)
        {
            return held.Keep(frozen);
        }

        // The first read opens the log, which the lock has kept from being deleted.
        var link = Open(LinkMode.Read);
        using var opened = new Tentative(link.Dispose);
        link.ExecuteOnce("PRAGMA schema_version");
        return opened.Keep(link);
    }

    private SqliteLink Open(LinkMode mode) => new(caller, new OpenedFiles(given, Path), timeout, mode);
}
