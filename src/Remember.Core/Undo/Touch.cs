using Remember.Core.History;

namespace Remember.Core.Undo;

/// <summary>An edit, as far as it concerns the que that was asked about.</summary>
/// <param name="Step">The step that has it.</param>
/// <param name="Index">Which of the step's edits it is.</param>
/// <param name="Que">The edit's que or, if that is a parent of the que asked about, the latter.</param>
internal sealed record Touch(Step Step, int Index, Que Que)
{
    public Edit Edit => Step.Edits[Index];

    /// <summary>The way from the edit's que to this one.</summary>
    public Que Path => Que.Skip(Edit.Que.Count);

    public bool IsNarrowed => Que.Count > Edit.Que.Count;

    public bool IsLaterThan(Touch other) => (Step.Id, Index).CompareTo((other.Step.Id, other.Index)) > 0;
}
