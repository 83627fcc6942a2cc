namespace Remember.Core.History;

/// <summary>One record of a history: some edits of one write, in order. A change is the steps of one transaction.</summary>
/// <param name="Id">Higher than that of every earlier step at the same que.</param>
/// <param name="Start">The same for the steps of one change in one brain, and lower than all their ids.</param>
/// <param name="Change">The same for the steps of one change in all brains.</param>
/// <param name="Time">When, by the brain's clock (UTC).</param>
/// <param name="Author">Who made it.</param>
/// <param name="Edits">What it did.</param>
internal sealed record Step(long Id, long Start, long Change, DateTime Time, Author Author, IReadOnlyList<Edit> Edits)
{
    /// <summary>What it reverted, if it is part of an undo.</summary>
    public Reversal? Reversal { get; init; }

    public Run? Run { get; init; }
}

internal sealed record Author(string User, string Machine, int Process, ScriptLine? Script)
{
    public static Author ThisProcess { get; } = new(Environment.UserName, Environment.MachineName, Environment.ProcessId, null);
}

/// <summary>What an undo reverted, so that the next one can go further back.</summary>
/// <param name="Que">The que that it was given.</param>
/// <param name="FromStep">It reverted this step and all later ones,</param>
/// <param name="Start">and the rest of the change with this <see cref="Step.Start"/>.</param>
internal sealed record Reversal(Que Que, long FromStep, long Start)
{
    public bool Covers(Step step) => step.Id >= FromStep || step.Start == Start;
}

/// <summary>One run of a run-once block. It has an error if it failed.</summary>
internal sealed record Run(TimeSpan Duration, string? Error = null);
