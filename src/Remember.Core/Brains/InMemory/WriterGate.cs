using System.Diagnostics.CodeAnalysis;

namespace Remember.Core.Brains;

/// <summary>Lets one writer in the process through at a time, with the brain's timeout and Ctrl+C.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore's wait handle is never asked for.")]
internal sealed class WriterGate
{
    private const int SliceMilliseconds = 20;

    private readonly SemaphoreSlim _semaphore = new(1, 1);

    public void Enter(ICaller caller, Brain brain)
    {
        var retries = new RetryTimer(caller, brain.Timeout);
        while (!_semaphore.Wait(SliceMilliseconds))
        {
            if (!retries.Lasts())
            {
                throw Errors.StoreBusy(brain.ToString(), brain.Timeout);
            }
        }
    }

    public void Leave() => _semaphore.Release();
}
