using System.Collections.Concurrent;
using System.Management.Automation.Runspaces;
using System.Reflection;
using System.Runtime.InteropServices;

namespace RememberModule.Blocks;

/// <summary>
/// Until it is disposed, SIGTERM first stops the script as Ctrl+C does, so that a command can tidy up. The process then ends as
/// it would have.
/// </summary>
internal sealed class Termination : IDisposable
{
    private const int ExitCode = 143;

    private static readonly TimeSpan LongestTidying = TimeSpan.FromSeconds(10);
    private static readonly PrivateMembers Private = new("stop a worker at SIGTERM");
    private static readonly MethodInfo? RunningScript = Private.Method(typeof(Runspace), "GetCurrentlyRunningPipeline");
    private static readonly ConcurrentDictionary<Termination, object?> Scripts = [];
    private static readonly TaskCompletionSource Signalled = new();
    private static readonly TaskCompletionSource AllTidied = new();

    private readonly TaskCompletionSource _tidied = new();
    private readonly PosixSignalRegistration _registration;

    public Termination()
    {
        Private.Require();
        Scripts[this] = RunningScript!.Invoke(Runspace.DefaultRunspace, null);
        _registration = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => StopAll());
    }

    /// <summary>A service's programs all get the signal, so one may fail from it a moment before this hears of it.</summary>
    public static bool HasCaused(Exception error) => Signalled.Task.Wait(ExitCodeWatch.IsExitCode(error) ? 50 : 0);

    public void Dispose()
    {
        _tidied.TrySetResult();
        Scripts.TryRemove(this, out _);
        if (Signalled.Task.IsCompleted)
        {
            // Otherwise PowerShell could end first, and report success.
            AllTidied.Task.Wait();
            Thread.Sleep(TimeSpan.FromSeconds(2));
        }

        _registration.Dispose();
    }

    /// <summary>.NET runs the handlers of a signal one after another, so the first stops all the scripts at once.</summary>
    private static void StopAll()
    {
        if (!Signalled.TrySetResult())
        {
            return;
        }

        var running = Scripts.ToArray();
        Array.ForEach(running, one => one.Value?.GetType().GetMethod("StopAsync")?.Invoke(one.Value, null));
        Task.WaitAll([.. running.Select(one => one.Key._tidied.Task)], LongestTidying);
        AllTidied.SetResult();

        // The first process of a container is not killed by a signal.
        if (Environment.ProcessId == 1)
        {
            Environment.Exit(ExitCode);
        }
    }
}
