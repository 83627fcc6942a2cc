using Remember.Core.Stores;
using static Remember.Core.Coordination.RecordFields;

namespace Remember.Core.Coordination;

internal enum RunState
{
    Running,
    Succeeded,
    Failed,
    Skipped,

    /// <summary>It is recorded as running, and its lock is gone. This is never stored.</summary>
    Died,
}

/// <summary>What a store knows of one job, as plain facts. Times are in UTC, and the oldest run comes first.</summary>
internal sealed record JobRecord(
    Que Que, DateTime FirstRun, DateTime? LastSuccess, TimeSpan? LateAfter, JobRun[] Runs, JobRun[] Skipped)
{
    public const string Key = "(jobs)";
    public const int RunsKept = 100;

    /// <summary>A job's whole que is one key there, so that one job can lie beneath another.</summary>
    public static Que QueOf(Que job) => new(Key, string.Join(',', job.Select(Quoting.WholeKey)));

    public static Fact New(Que job, DateTime now) => new FactMap(
        [new(nameof(Que), new FactList([.. job.Select(Scalar.Of)])), Named(nameof(FirstRun), now)], caseSensitive: false);

    public static JobRecord Read(Fact fact, Que at)
    {
        JobRun[] RunsIn(string list) => [.. (fact.Child(list)?.Children ?? []).Select(pair => JobRun.Read(pair.Value, at))];

        return Checked(at, () => new JobRecord(
            new([.. (fact.Child(nameof(Que))?.Children ?? []).Select(pair => $"{(pair.Value as Scalar)?.Value}")]),
            fact.Time(nameof(FirstRun)) ?? throw new FormatException(),
            fact.Time(nameof(LastSuccess)),
            fact.Field(nameof(LateAfter)) is { } span ? Durations.Parse(span, $"The LateAfter in {at}") : null,
            RunsIn(nameof(Runs)),
            RunsIn(nameof(Skipped))));
    }

    /// <summary>The jobs at and beneath a que, where a run that has no lock has died.</summary>
    public static JobRecord[] Beneath(Store store, Transaction tx, Que que)
    {
        var keys = KeyRule.Comparer(store.Mounts.Serving(new Que(Key)).Brain.CaseSensitive);
        JobRecord[] ReadAll() =>
        [
            .. from pair in store.Recall(tx, new Que(Key))?.Children ?? []
               let job = Read(pair.Value, new Que(Key, pair.Key))
               where job.Que.StartsWith(que, keys)
               select job,
        ];

        var jobs = ReadAll();
        var dead = jobs.SelectMany(job => job.Runs).Where(run => run.State == RunState.Running).Select(run => run.Id).ToHashSet();
        dead.ExceptWith(dead.Count == 0 ? [] : HeldLock.Beneath(store, tx, que).Select(held => held.Holder.Token));

        // A run ends before it lets go of its lock, so a second look tells one that has just ended from one that died.
        JobRun Judged(JobRun run) =>
            run.State == RunState.Running && dead.Contains(run.Id) ? run with { State = RunState.Died } : run;

        return dead.Count == 0 ? jobs
            : Array.ConvertAll(ReadAll(), job => job with { Runs = Array.ConvertAll(job.Runs, Judged) });
    }

    public static T Checked<T>(Que at, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw Errors.NotAJobRecord(at);
        }
    }

    public bool IsLate(DateTime now) => now - (LastSuccess ?? FirstRun) >= LateAfter;
}

/// <summary>One run of a job.</summary>
/// <param name="Id">The token of its lease.</param>
internal sealed record JobRun(Guid Id, RunState State, DateTime Started, string Machine, string? Script)
{
    public DateTime? Ended { get; init; }

    public string? Error { get; init; }

    public static JobRun Read(Fact fact, Que at) => JobRecord.Checked(at, () => new JobRun(
        Guid.Parse($"{fact.Field(nameof(Id))}"),
        Enum.Parse<RunState>($"{fact.Field(nameof(State))}"),
        fact.Time(nameof(Started)) ?? throw new FormatException(),
        $"{fact.Field(nameof(Machine))}",
        fact.Field(nameof(Script))?.ToString())
    {
        Ended = fact.Time(nameof(Ended)),
        Error = fact.Field(nameof(Error))?.ToString(),
    });

    public Fact ToFact() => new FactMap(
        [
            Named(nameof(Id), $"{Id}"), Named(nameof(State), $"{State}"), Named(nameof(Started), Started),
            Named(nameof(Ended), Ended), Named(nameof(Error), ErrorText(Error)), Named(nameof(Machine), Machine),
            Named(nameof(Script), Script),
        ],
        caseSensitive: false);
}
