using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;
using System.Management.Automation.Provider;

namespace RememberModule.Provider;

/// <summary>Shows stores as drives, with maps and lists as containers. PowerShell makes a new one for every call.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer.")]
public abstract partial class RememberProvider : NavigationCmdletProvider, ICaller
{
    private readonly CancellationTokenSource _stopping = new();

    CancellationToken ICaller.Stopping => _stopping.Token;

    ScriptLine? ICaller.Script => CallStack.Line;

    void ICaller.Warn(string message) => WriteWarning(Printable.Text(message));

    protected override void StopProcessing() => _stopping.Cancel();

    protected override Collection<PSDriveInfo> InitializeDefaultDrives()
    {
        Drives.Start(SessionState, ProviderInfo);
        return [];
    }

    protected override PSDriveInfo NewDrive(PSDriveInfo drive) =>
        drive is DefaultDrive or StoreDrive ? drive : Guard(drive.Root, terminate: true, () => Drives.Open(SessionState, drive))!;

    protected override PSDriveInfo RemoveDrive(PSDriveInfo drive)
    {
        if (drive is StoreDrive { OpenedStore: true } own)
        {
            own.Store.Core.Brain.Release();
        }

        return drive;
    }

    protected override bool IsValidPath(string path) => DrivePaths.Parse(path) is not null;

    protected override string MakePath(string parent, string child) => DrivePaths.Join(parent, child);

    protected override string GetChildName(string path) => DrivePaths.Leaf(path);

    protected override string GetParentPath(string path, string root) => DrivePaths.Parent(path, root);

    protected override string NormalizeRelativePath(string path, string basePath) => DrivePaths.Relative(basePath, path);

    private Location Locate(string path) => Location.Find(path, SessionState) ?? throw DriveErrors.UnknownStore(path);

    /// <summary>Answers a question of PowerShell's about a path. A failure ends the command, or it would pass for "no".</summary>
    private bool Ask(string path, Func<Location, bool> question) =>
        Guard(path, terminate: true, () => Location.Find(path, SessionState) is { } location && question(location));

    /// <summary>Does a command's work at a path.</summary>
    private void At(string path, Action<Location> work) => Guard(path, terminate: false, () =>
    {
        var location = Locate(path);
        var element = CallingCommand.Of(this)?.EntryToChange()?.ElementAt(location.Store, location.Que);
        element?.RefuseIfChanged();
        work(location);
        element?.NoteChange();
    });

    private bool ShouldProcess(Location location, string action) => ShouldProcess(Printable.Text(location.Que), action);

    private T? Guard<T>(string path, bool terminate, Func<T> call)
    {
        T? result = default;
        Guard(path, terminate, () => { result = call(); });
        return result;
    }

    private void Guard(string path, bool terminate, Action call)
    {
        using var scope = AmbientTransaction.Enter(this);
        try
        {
            CallingCommand.Require();
            call();
        }
        catch (MemoryException error)
        {
            var record = ErrorRecords.Failed(error, DrivePaths.Parse(path)?.Que.ToArray() ?? (object)path);

            // With no command, as in $Memory:name, an error that was only written would reach nobody.
            if (CallingCommand.Of(this) is not { } command)
            {
                ThrowTerminatingError(record);
            }
            else if (terminate || record.CategoryInfo.Category == ErrorCategory.OpenError)
            {
                command.ThrowTerminatingError(record);
            }

            WriteError(record);
        }
        catch (OperationCanceledException) when (_stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
    }
}
