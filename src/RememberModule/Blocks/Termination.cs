using System.Management.Automation.Runspaces;
using System.Runtime.InteropServices;

namespace RememberModule.Blocks;

/// <summary>
/// Until it is disposed, SIGTERM first stops the script as Ctrl+C does, so that a command can tidy up. The process then ends as
/// it would have.
/// </summary>
internal sealed class Termination : IDisposable
{
    private static readonly TimeSpan LongestTidying = TimeSpan.FromSeconds(10);

    private readonly object? _script = new PrivateMembers("SIGTERM costs a queue's item a try")
        .Method(typeof(Runspace), "GetCurrentlyRunningPipeline")?.Invoke(Runspace.DefaultRunspace, null);

    private readonly TaskCompletionSource _signalled = new();
    private readonly TaskCompletionSource _tidied = new();
    private readonly PosixSignalRegistration _registration;

    public Termination() => _registration = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ =>
    {
        _signalled.TrySetResult();
        _script?.GetType().GetMethod("StopAsync")?.Invoke(_script, null);
        _tidied.Task.Wait(LongestTidying);
    });

    /// <summary>A service's programs all get the signal, so one may fail from it a moment before this hears of it.</summary>
    public bool HasCaused(Exception error) =>
        _signalled.Task.Wait(error is RuntimeException { ErrorRecord.FullyQualifiedErrorId: ScriptExit.ErrorId } ? 50 : 0);

    public void Dispose()
    {
        _tidied.TrySetResult();
        if (_signalled.Task.IsCompleted)
        {
            // Otherwise PowerShell could end first, and report success.
            Thread.Sleep(TimeSpan.FromSeconds(2));
        }

        _registration.Dispose();
    }
}
