using System.Runtime.InteropServices;
using SQLitePCL;

namespace Remember.Sqlite;

/// <summary>A connection's own handle to the database file (struct sqlite3_file), for what SQL cannot do.</summary>
internal readonly unsafe struct DatabaseHandle
{
    public const string Library = "e_sqlite3";

    private const int NoLock = 0, Shared = 1, Reserved = 2, Exclusive = 4;

    // Places in struct sqlite3_io_methods.
    private const int TruncateMethod = 4, LockMethod = 7, UnlockMethod = 8, MapIndexMethod = 13;

    // A place in the documented format of the WAL index.
    private const int Salt = 32;

    private readonly void*** _file;

    public DatabaseHandle(sqlite3 database)
    {
        const int FilePointer = 7;
        void*** file;
        _ = sqlite3_file_control(database.DangerousGetHandle(), null, FilePointer, &file);
        _file = file;
    }

    /// <summary>What the operating system last told a connection.</summary>
    public static int SystemError(sqlite3 database) => sqlite3_system_errno(database.DangerousGetHandle());

    /// <summary>While this lock is held, nobody can delete the log, or commit without one.</summary>
    public bool TryLockShared() => Call(LockMethod, Shared);

    /// <summary>Succeeds only if no other connection is using the file or its log.</summary>
    public bool TryLockExclusive() => TryLockShared() && Call(LockMethod, Reserved) && Call(LockMethod, Exclusive);

    public void Unlock() => Call(UnlockMethod, NoLock);

    /// <summary>
    /// A value that changes whenever SQLite copies from the log to the file, or null while it is doing so. The connection must
    /// have the log open.
    /// </summary>
    public (long Salt, int Copied)? Checkpoints()
    {
        const int Copied = 96, Attempted = 128;
        byte* index = LogIndex();
        return index is not null && *(int*)(index + Copied) is var copied && copied == *(int*)(index + Attempted)
            ? (*(long*)(index + Salt), copied)
            : null;
    }

    /// <summary>A value that changes with each commit by anyone. The connection must have the log open.</summary>
    public (long Salt, int Count)? Commits()
    {
        const int Count = 8;
        byte* index = LogIndex();
        return index is null ? null : (*(long*)(index + Salt), Volatile.Read(ref *(int*)(index + Count)));
    }

    /// <summary>Ends the log after its last commit. The connection must hold the write lock.</summary>
    public void CutLog(sqlite3 database)
    {
        const int JournalPointer = 28, PageSize = 14, Frames = 16, LogHeader = 32, FrameHeader = 24;
        void*** log = null;
        byte* index = LogIndex();
        if (index is not null && sqlite3_file_control(database.DangerousGetHandle(), null, JournalPointer, &log) == raw.SQLITE_OK)
        {
            // A page size of 65,536 is stored as 1.
            int page = *(ushort*)(index + PageSize) is var size && size == 1 ? 65536 : size;
            long frames = *(uint*)(index + Frames);
            var truncate = (delegate* unmanaged[Cdecl]<void***, long, int>)(*log)[TruncateMethod];
            _ = truncate(log, frames == 0 ? 0 : LogHeader + (frames * (page + FrameHeader)));
        }
    }

    private byte* LogIndex()
    {
        const int RegionSize = 32768;
        var map = (delegate* unmanaged[Cdecl]<void***, int, int, int, byte**, int>)(*_file)[MapIndexMethod];
        byte* index;
        return map(_file, 0, RegionSize, 0, &index) == raw.SQLITE_OK ? index : null;
    }

    private bool Call(int method, int level) =>
        ((delegate* unmanaged[Cdecl]<void***, int, int>)(*_file)[method])(_file, level) == raw.SQLITE_OK;

    [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
    private static extern int sqlite3_file_control(nint database, byte* schema, int operation, void* result);

    [DllImport(Library, CallingConvention = CallingConvention.Cdecl)]
    private static extern int sqlite3_system_errno(nint database);
}
