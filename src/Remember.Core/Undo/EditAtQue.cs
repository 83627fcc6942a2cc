using Remember.Core.History;

namespace Remember.Core.Undo;

/// <summary>An edit, as far as it concerns the que that was asked about.</summary>
/// <param name="Que">The edit's que or, if that is a parent of the que asked about, the latter.</param>
internal sealed record EditAtQue(HistoryRecord Record, int Index, Que Que)
{
    public Edit Edit => Record.Edits[Index];

    /// <summary>The way from the edit's que to this one.</summary>
    public Que Path => Que.Skip(Edit.Que.Count);

    public bool IsNarrowed => Que.Count > Edit.Que.Count;

    /// <summary>The values at the que, once they have been read.</summary>
    public (Fact? Before, Fact? After)? Values { get; init; }

    /// <summary>The same edit, not narrowed.</summary>
    public EditAtQue Whole => new(Record, Index, Edit.Que);

    /// <summary>Gives the old value, unless that has to be read from the store.</summary>
    public bool TryGetBefore(out Fact? before)
    {
        before = Values is { } read ? read.Before : Edit.Before?.At(Path);
        return Values is not null || Edit is { Detached: null, RenamedTo: null, IsReshape: false };
    }

    public bool TryGetAfter(out Fact? after)
    {
        after = Values is { } read ? read.After : Edit.After?.At(Path);
        return Values is not null || Edit is { AfterChecksum: null, IsReshape: false };
    }

    /// <summary>Whether a listing at a que has a line for it. Reordering has one if its write changed no value there.</summary>
    public bool IsListed(Que que, StringComparer keys) => Edit.Kind != EditKind.Noted || Record.Run is not null
        || (Edit.IsReshape && Record.Edits.All(edit => edit.Kind == EditKind.Noted || !edit.Que.StartsWith(que, keys)));

    /// <summary>Whether it added or removed an element of a list that a que leads through.</summary>
    public bool Shifts(Que que) => Edit.ListLength is not null && Edit.Extent.Count < que.Count;

    public bool IsLaterThan(EditAtQue other) => (Record.Id, Index).CompareTo((other.Record.Id, other.Index)) > 0;
}
