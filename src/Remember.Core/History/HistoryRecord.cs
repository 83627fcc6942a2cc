namespace Remember.Core.History;

/// <summary>One record of a history: some edits of one write, in order. A change is the records of one transaction.</summary>
/// <param name="Id">Higher than that of every earlier record at the same que.</param>
/// <param name="LocalChangeId">The same for the records of one change in one brain, and lower than all their ids.</param>
/// <param name="GlobalChangeId">The same for the records of one change in all brains.</param>
/// <param name="Time">When, by the brain's clock (UTC).</param>
internal sealed record HistoryRecord(
    long Id, long LocalChangeId, long GlobalChangeId, DateTime Time, Author Author, IReadOnlyList<Edit> Edits)
{
    /// <summary>What it reverted, if it is part of an undo.</summary>
    public Reversal? Reversal { get; init; }

    public Run? Run { get; init; }

    /// <summary>The keys that all its edits start with.</summary>
    public Que Shared => field ??= Edits
        .Select(edit => edit.Extent)
        .Aggregate((one, other) => one.Take(one.SharedWith(other, StringComparer.Ordinal)));
}

internal sealed record Author(string User, string Machine, int Process, ScriptLine? Script)
{
    public static Author ThisProcess { get; } = new(Environment.UserName, Environment.MachineName, Environment.ProcessId, null);
}

/// <summary>What an undo reverted, so that the next one can go further back.</summary>
/// <param name="Que">The que that it was given.</param>
/// <param name="FromRecord">It reverted this record and all later ones,</param>
/// <param name="LocalChangeId">and the rest of the change with this <see cref="HistoryRecord.LocalChangeId"/>.</param>
internal sealed record Reversal(Que Que, long FromRecord, long LocalChangeId);

/// <summary>One run of a run-once block. It has an error if it failed.</summary>
internal sealed record Run(TimeSpan Duration, string? Error = null);
