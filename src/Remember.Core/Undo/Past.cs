using Remember.Core.History;
using Remember.Core.Stores;

namespace Remember.Core.Undo;

/// <summary>Reads what was at a que, by taking the later changes back in a copy. It writes nothing and takes no lock.</summary>
internal sealed class Past(Timeline timeline, DateTime since, bool toCompare)
{
    /// <summary>How many earlier edits are checked for a write that the history does not have.</summary>
    private const int MostCheckedBefore = 1000;

    /// <summary>A tree of up to this weight, some 20,000 values, is read whole even if only a part is needed.</summary>
    private const long Small = 2 << 20;

    private bool _lacksExpiring;

    /// <summary>What was at a que at a time, and what is there now. Neither has what expires.</summary>
    /// <remarks>To compare, both may lack what has not changed, and the root of a mount is a map even when it is empty.</remarks>
    public static (Fact? Then, Fact? Now) Read(Store store, Transaction tx, Que que, DateTime since, bool toCompare)
    {
        if (since > store.Mounts.Serving(que).Brain.Time.GetUtcNow().UtcDateTime.AddMinutes(1))
        {
            throw Errors.InvalidOption("That time is in the future. Give an earlier one, or a duration such as 2d.");
        }

        // This refuses a que inside a protected value.
        store.Peek(tx, que);
        (Fact? Then, Fact? Now) all = default;
        foreach (var mount in store.Mounts.Reached(que))
        {
            var path = mount.At.Skip(Math.Min(que.Count, mount.At.Count));
            bool hidesEmpty = !toCompare && !mount.At.IsRoot && mount.At.Count >= que.Count;
            Fact? Joined(Fact? outer, Fact? own) => own is null || (own.IsEmptyMap && hidesEmpty)
                ? path.IsRoot ? null : MapPaths.Cut(outer, path)
                : MapPaths.Graft(outer, path, own, mount.Brain.CaseSensitive);

            var (then, now) = ReadMount(store, tx, mount, que.Concat(path), since, toCompare, isOptional: !path.IsRoot);
            all = (Joined(all.Then, then), Joined(all.Now, now));
        }

        return all;
    }

    private static (Fact?, Fact?) ReadMount(
        Store store, Transaction tx, Mount mount, Que que, DateTime since, bool toCompare, bool isOptional)
    {
        if (!Histories.IsOn(tx, mount))
        {
            if (!isOptional)
            {
                throw Errors.HistoryIncomplete(que, Errors.NoHistory(que, mount.Brain));
            }

            if (store.Contains(tx, que))
            {
                tx.Caller.Warn($"{que} is left out, because its {mount.Brain.Name} brain keeps no history.");
            }

            return default;
        }

        // A store that has not been made was always empty.
        var nothing = NonExpiring.At(mount.Inner(que), null, mount.Brain.CaseSensitive);
        return Histories.Use<(Fact?, Fact?)?>(tx, mount, timeline =>
        {
            var past = new Past(timeline, since, toCompare);
            var both = past.Read(mount.Inner(que));
            if (past._lacksExpiring)
            {
                tx.Caller.Warn($"Values at {que} that have or had an expiry time are left out. The history never keeps those.");
            }

            return both;
        }) ?? (nothing, nothing);
    }

    private (Fact? Then, Fact? Now) Read(Que que)
    {
        var later = timeline.Since(que, since);

        // A large value that was renamed is found through the history of its new key.
        var needed = later.Exists(touch => touch.Edit is { RenamedTo: not null, Que.Count: 1 }) ? Que.Root : que;
        if (timeline.CompleteFrom(needed) is var from && since < from)
        {
            throw Errors.NotThatFarBack(timeline.Mount.At.Concat(que), from);
        }

        if (later.Find(touch => touch.Shifts(que))?.Edit.Extent is { } list)
        {
            var whole = Read(list);
            return (whole.Then?.At(que.Skip(list.Count)), whole.Now?.At(que.Skip(list.Count)));
        }

        if (later.LastOrDefault() is { IsNarrowed: true, Edit: { Before: { } above } oldest })
        {
            var (depth, node) = new TreeReader(above, default).Probe(que.Skip(oldest.Que.Count));
            TreeView.RefuseInsideProtected(new(oldest.Que.Count + depth, node), timeline.Mount, timeline.Mount.At.Concat(que));
        }

        bool isWhole = !toCompare || IsSmall(que);
        later.RemoveAll(touch => !isWhole && touch.Edit is { IsReshape: true, Before: FactMap old, After: FactMap map }
            && old.TypeName == map.TypeName);
        var rewind = isWhole ? new Rewind(timeline, que, [que]) : OfParts(que, later);
        var now = rewind.NonExpiringAt(que);
        bool expires = timeline.Session.Probe(que) is var found && found.Depth == que.Count && found.Node.Deadline != Fact.Never;
        foreach (var touch in later)
        {
            Check(rewind, touch);
            rewind.Revert(touch);
            expires |= touch.Edit is { LostExpiring: true, HadValue: false } && touch.Que.Count == que.Count
                && rewind.NonExpiringAt(que) is null;
        }

        // Nothing is no answer for a value that expires, unless its parent was not there either.
        var then = rewind.NonExpiringAt(que);
        if (then is null && expires && Read(que.Parent).Then is not null)
        {
            throw Errors.PastOfExpiring(timeline.Mount.At.Concat(que));
        }

        _lacksExpiring = then is not null && (rewind.HasExpiring || rewind.LacksExpiring);
        if (isWhole)
        {
            CheckEarlier(rewind, que, [.. later.Select(touch => touch.Record.LocalChangeId)]);
        }

        return (then, now);
    }

    /// <summary>Reads only what the edits concern, in tree order. A removed key needs the key that it followed.</summary>
    private Rewind OfParts(Que que, List<EditAtQue> touches)
    {
        var concerned = touches.Select(touch => Rewind.Concerned(touch, que)).DistinctBy(part => part.Folded(true)).ToList();
        var frame = touches
            .Where(touch => touch is { Edit.PreviousKey: not null, IsNarrowed: false })
            .Select(touch => touch.Que.Parent.Append(touch.Edit.PreviousKey!))
            .Concat(concerned)
            .Append(que)
            .Select(timeline.Session.Locate)
            .OrderBy(found => found.RowIds, Comparer<long[]>.Create((one, other) => one.SequenceCompareTo(other)));
        return new Rewind(timeline, que, concerned, frame.Select(found => found.Way));
    }

    /// <summary>Each value must be as its last change left it, or a write without a record has been there.</summary>
    private void CheckEarlier(Rewind rewind, Que que, HashSet<long> laterChanges)
    {
        List<Que> known = [];
        var earlier = timeline.Touches(que).Where(touch => !laterChanges.Contains(touch.Record.LocalChangeId));
        foreach (var touch in earlier.Take(MostCheckedBefore).TakeWhile(touch => !touch.Shifts(que)))
        {
            if (!known.Exists(part => touch.Que.StartsWith(part, timeline.Keys)))
            {
                Check(rewind, touch);
            }

            bool replaces = touch.Edit is { Kind: not EditKind.Noted, ListLength: null };
            if ((replaces && touch.Que.Count == que.Count) || touch.Edit is { HadValue: true, Before: null })
            {
                return;
            }

            known.AddRange(replaces ? [touch.Que] : []);
            rewind.Revert(touch);
        }
    }

    /// <summary>A large value has one checksum, which is not worth reading it all for when only a part is asked for.</summary>
    private void Check(Rewind rewind, EditAtQue touch)
    {
        if (touch.Edit.AfterChecksum is not { } checksum || (checksum != Checksum.Unread
            && (!touch.IsNarrowed || (!timeline.MayLack(touch.Edit.Que, touch.Record) && IsSmall(touch.Edit.Que)))))
        {
            rewind.Check(touch);
        }

        if (rewind.Conflict is { } conflict)
        {
            throw Errors.ChangedUnrecorded(timeline.Mount.At.Concat(conflict.Que), conflict.Record.Time);
        }
    }

    /// <summary>The listing finds a wide map sooner than the walk, which reads the ids of all its children.</summary>
    private bool IsSmall(Que que)
    {
        const int Wide = 4000;
        long room = Small;
        return !timeline.Mount.Brain.Abilities.HasFlag(Abilities.Rows) || (timeline.Session.List(que, Wide).Count < Wide
            && timeline.Session.Walk(que).All(visit => (room -= visit.Fact.Weight()) >= 0));
    }
}
