namespace Remember.Sqlite;

/// <summary>
/// Checks the file for damage when something other than SQLite has written to it, as when a backup is copied over it. The log
/// may then describe other content, and a write could succeed and never be readable.
/// </summary>
internal sealed class OverwriteCheck(SqliteLink link)
{
    private DateTime _written;
    private (long Salt, int Copied)? _checkpoints;

    /// <summary>A commit may checkpoint or restart the log, which must not hide what happens before the next one.</summary>
    public void CatchUp()
    {
        if (_checkpoints != link.Handle.Checkpoints())
        {
            _checkpoints = null;
            Check();
        }
    }

    /// <summary>Compares the file with how it was at the last call.</summary>
    public void Check()
    {
        // Only a checkpoint writes to a file that has a log. It is looked for on both sides of each look at the file.
        var before = link.Handle.Checkpoints();
        var written = File.GetLastWriteTimeUtc(link.Path);
        if (written != _written && _checkpoints is not null && _checkpoints == link.Handle.Checkpoints())
        {
            link.ExecuteOnce("PRAGMA shrink_memory");
            if (link.Text("PRAGMA integrity_check(1)") != "ok")
            {
                throw SqliteErrors.Damaged(link.Path, "another program has written over it while it was open");
            }
        }

        if (written != _written && link.Files.AreInPlace)
        {
            LogMark.Write(link.Files.Sides.Log, written);
        }

        (_written, _checkpoints) = (written, before);
    }
}
