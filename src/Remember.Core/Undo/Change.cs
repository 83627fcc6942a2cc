using Remember.Core.Brains;
using Remember.Core.Facts;
using Remember.Core.History;
using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>One line of a store's history. Large values are read only when they are asked for.</summary>
internal sealed class Change(Store store, Mount mount, Touch touch)
{
    public Step Step => touch.Step;

    public Que Que => mount.At.Concat(touch.Que);

    public string Action => Step switch
    {
        { Run.Error: not null } => "Failed",
        { Run: not null } => "Ran",
        { Reversal: not null } => "Undone",
        _ => touch.Edit.Kind.ToString(),
    };

    /// <summary>Whether <see cref="Before"/> costs no read.</summary>
    public bool HasBeforeAtHand => touch.Edit.Detached is null;

    public bool HasAfterAtHand => touch.Edit.AfterChecksum is null;

    public Fact? Before(Transaction tx) =>
        HasBeforeAtHand ? touch.Edit.Before?.At(touch.Path) : Read(tx, timeline => timeline.Before(touch));

    public Fact? After(Transaction tx)
    {
        if (HasAfterAtHand)
        {
            return touch.Edit.After?.At(touch.Path);
        }

        var fact = Read(tx, timeline => timeline.After(touch));
        return touch.IsNarrowed || Checksum.Of(fact) == touch.Edit.AfterChecksum ? fact : throw Errors.AfterUnknown(Que);
    }

    private Fact? Read(Transaction tx, Func<Timeline, Fact?> read) => store.IsClosed
        ? throw Errors.StoreClosed()
        : Histories.Use(tx, mount, (session, log) => read(new Timeline(tx, mount, session, log)));
}
