using Remember.Core.Coordination;

namespace RememberModule;

/// <summary>A job with its latest run, or with any one run. Times are local.</summary>
public sealed class MemoryJob : IMemoryLine
{
    private readonly JobRun _run;

    internal MemoryJob(MemoryStore store, JobRecord job, JobRun run)
    {
        var now = DateTime.UtcNow;
        (Store, At, _run, Late, LastSuccess) = (store, job.Que, run, job.IsLate(now), job.LastSuccess?.ToLocalTime());
        Duration = (run.State == RunState.Running ? now : run.Ended) - run.Started;
    }

    public string? StoreName => Store.StoreName;

    /// <summary>Its que as text.</summary>
    public string Name => Printable.Whole(At);

    /// <summary>Running, Succeeded, Failed, Died or Skipped.</summary>
    public string State => _run.State.ToString();

    public bool Late { get; }

    public DateTime Started => _run.Started.ToLocalTime();

    /// <summary>Null for a run that died or was skipped.</summary>
    public TimeSpan? Duration { get; }

    public DateTime? LastSuccess { get; }

    public string? Error => _run.Error;

    public string Machine => _run.Machine;

    /// <summary>The file and the line, as <c>path:line</c>, or null for a command that was not in a file.</summary>
    public string? Script => _run.Script;

    public MemoryQue Que => new(At);

    public MemoryStore Store { get; }

    internal Que At { get; }

    /// <summary>Whether it stands for its run, and not for the job.</summary>
    internal bool IsOneRun { get; init; }

    public override string ToString() => $"{Name}: {State}";
}
