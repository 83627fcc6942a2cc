using System.Runtime.InteropServices;
using Remember.Core.Files;

namespace Remember.Sqlite;

/// <summary>The files that SQLite keeps beside a database: its log, the log's index, or a rollback journal.</summary>
internal sealed class SideFiles(string file)
{
    public string Log { get; } = $"{file}-wal";

    public string Index { get; } = $"{file}-shm";

    public bool HasJournal => File.Exists($"{file}-journal");

    public string? Link => Array.Find([Log, Index, $"{file}-journal"], PrivateFiles.IsLink);

    public bool LogHasWrites => PrivateFiles.Length(Log) > 0;

    /// <summary>Whether they were left by a file that has since been deleted or replaced.</summary>
    /// <remarks>SQLite writes a new file's header before it makes them, so a blank file has none of its own.</remarks>
    public bool AreOrphans => (File.Exists(Log) || File.Exists(Index)) && (IsBlank || LogMark.NamesAnother(Log, file));

    /// <summary>One that another user made, and that this one may not write.</summary>
    public string? Foreign => IsForeign(Index) ? Index : IsForeign(Log) ? Log : null;

    private bool IsBlank => new FileInfo(file) is { Exists: true, Length: 0 };

    /// <summary>Removes orphans, and makes foreign files this user's own. Nobody else may be using the database.</summary>
    public void Clear(ICaller caller)
    {
        try
        {
            bool orphans = AreOrphans;
            File.Delete(Index);
            if (!LogHasWrites || IsBlank)
            {
                File.Delete(Log);
            }
            else if (orphans)
            {
                // A log that was set aside before may be the only copy of its writes.
                string kept = Enumerable.Range(1, int.MaxValue)
                    .Select(number => number == 1 ? $"{Log}.old" : $"{Log}.old{number}")
                    .First(name => !Path.Exists(name));
                File.Move(Log, kept);
                caller.Warn(SqliteErrors.LogSetAside(file, kept));
            }
            else if (IsForeign(Log))
            {
                ReplaceLogWithCopy();
            }

            Unix.FlushFolderOf(file);
        }
        catch (Exception error) when (FileFaults.IsFileFault(error))
        {
            throw FileFaults.OnWrite(file, error);
        }
    }

    /// <summary>SQLite gives them the database's mode but their maker's group, which would shut the other members out.</summary>
    /// <remarks>If they are another user's, that user shares them.</remarks>
    public void ShareWithGroup() => FileFaults.Try(() =>
    {
        if (OperatingSystem.IsLinux() && DescriptorLocks.AreInUse
            && File.GetUnixFileMode(file).HasFlag(UnixFileMode.GroupRead))
        {
            foreach (string side in (string[])[Log, Index])
            {
                using var handle = PrivateFiles.OpenBeside(side, FileAccess.ReadWrite);
                UnixPermissions.Copy(file, handle);
            }
        }
    });

    private static bool IsForeign(string side)
    {
        const int Write = 2, Denied = 13;
        int asEffectiveUser = OperatingSystem.IsLinux() ? 0x200 : 0x10;
        return !OperatingSystem.IsWindows()
            && faccessat(0, Unix.Name(side), Write, asEffectiveUser) != 0
            && Marshal.GetLastPInvokeError() == Denied;
    }

    private void ReplaceLogWithCopy()
    {
        string copy = $"{Log}.new";
        File.Delete(copy);
        using (var from = new FileStream(PrivateFiles.OpenBeside(Log, FileAccess.Read), FileAccess.Read))
        using (var to = PrivateFiles.Create(copy))
        {
            UnixPermissions.Copy(file, to.SafeFileHandle);
            from.CopyTo(to);
            Unix.Flush(to.SafeFileHandle);
        }

        File.Move(copy, Log, overwrite: true);
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int faccessat(int folder, byte[] path, int mode, int flags);
}
