using Remember.Core.Coordination;

namespace RememberModule.Commands;

/// <summary>Gives a line for each job at or beneath a que, or for each run since a time.</summary>
[Cmdlet(VerbsCommon.Get, "MemoryJob")]
[OutputType(typeof(MemoryJob))]
public sealed class GetMemoryJobCommand : ReportCommand
{
    [Parameter(Position = 0, ValueFromPipelineByPropertyName = true)]
    [ArgumentCompleter(typeof(JobCompleter))]
    public override object? Que { get; set; } = Array.Empty<object>();

    [Parameter]
    [Since]
    [ValidateNotNull]
    public DateTime? Since { get; set; }

    private protected override bool ExpectsFact => false;

    private protected override void Process(MemoryStore store, Que que)
    {
        var jobs = JobRecord.Beneath(store.Core, Tx, que);
        var lines = Since?.ToUniversalTime() is { } since
            ? from job in jobs
              from run in job.Runs.Concat(job.Skipped)
              where run.Started > since
              orderby run.Started descending
              select new MemoryJob(store, job, run) { IsOneRun = true }
            : from job in jobs
              from run in job.Skipped.Concat(job.Runs).TakeLast(1)
              orderby job.Que.ToString()
              select new MemoryJob(store, job, run);
        WriteObject(lines, enumerateCollection: true);
    }
}
