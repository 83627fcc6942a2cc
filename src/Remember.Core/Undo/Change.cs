using Remember.Core.History;
using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>One line of a store's history. Large values are read only when they are asked for.</summary>
internal sealed class Change(Store store, Mount mount, EditAtQue touch)
{
    public EditAtQue Touch => touch;

    public HistoryRecord Record => touch.Record;

    public Que Que => mount.At.Concat(touch.Que);

    public string Action => Record switch
    {
        { Run.Error: not null } => "Failed",
        { Run: not null } => "Ran",
        { Reversal: not null } => "Undone",
        _ => (touch.Edit.IsReshape ? EditKind.Set : touch.Edit.Kind).ToString(),
    };

    public Fact? Before(Transaction tx) =>
        touch.TryGetBefore(out var before) ? before : Read(tx, timeline => timeline.Before(touch));

    public Fact? After(Transaction tx)
    {
        if (touch.TryGetAfter(out var after))
        {
            return after;
        }

        after = Read(tx, timeline => timeline.After(touch));
        return touch.Edit.IsReshape || Checksum.Matches(touch.Edit.AfterChecksum, after) ? after : throw Errors.AfterUnknown(Que);
    }

    private Fact? Read(Transaction tx, Func<Timeline, Fact?> read) => store.IsClosed
        ? throw Errors.StoreClosed()
        : Histories.Use(tx, mount, read);
}
