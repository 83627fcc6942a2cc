using Remember.Core.History;

namespace Remember.Core.Undo;

/// <summary>Takes edits back, newest first, in a copy of just those parts of a brain that they concern.</summary>
internal sealed class Rewind
{
    private const string RootKey = "";

    private readonly Timeline _timeline;
    private readonly Que _scope;
    private readonly List<(Que Que, Fact? Fact)> _parts = [];

    /// <summary>What was taken away with values that expire in it. Those follow a rename or a move back, or else stay.</summary>
    private readonly List<(Que Que, Fact Fact)> _taken = [];

    /// <summary>Has the brain's root as its one child. Above the parts it has only the maps that lead to them.</summary>
    private readonly MutableFact _top;

    /// <summary>How many values that expire were written by the reverted edits themselves, and so are meant to go.</summary>
    private int _meantToGo;

    /// <param name="scope">The que that was asked about.</param>
    /// <param name="frame">Ques that exist. They are empty maps in the copy, in this order, unless they are read.</param>
    public Rewind(Timeline timeline, Que scope, IEnumerable<Que> concerned, IEnumerable<Que>? frame = null)
    {
        (_timeline, _scope, _top) = (timeline, scope, new MutableFact(timeline.EmptyMap));
        foreach (var que in frame ?? [])
        {
            ParentFor(que.Append(RootKey));
        }

        var taken = new HashSet<string>();
        foreach (var que in concerned.OrderBy(que => que.Count))
        {
            bool caseSensitive = timeline.Mount.Brain.CaseSensitive;
            if (Enumerable.Range(0, que.Count).All(depth => !taken.Contains(que.Take(depth).Folded(caseSensitive)))
                && taken.Add(que.Folded(caseSensitive)))
            {
                Load(que);
            }
        }
    }

    /// <summary>The first edit whose result was not found, so that something without a record has been there since.</summary>
    public EditAtQue? Conflict { get; private set; }

    /// <summary>Whether something has come back without the expiring values that it had.</summary>
    public bool LacksExpiring { get; private set; }

    /// <summary>Whether values that expire have lost their place, as when their map is a text again.</summary>
    public bool LosesExpiring =>
        Changed.Sum(part => NonExpiring.CountExpiring(part.Old) - NonExpiring.CountExpiring(part.New)) > _meantToGo;

    /// <summary>The parts that are no longer as the brain has them.</summary>
    public IEnumerable<(Que Que, Fact? Old, Fact? New)> Changed => _parts
        .Select(part => (part.Que, Old: part.Fact, New: WithDeadlineOf(part.Fact, Find(part.Que)?.ToFact())))
        .Where(part => !Fact.AreSame(part.Old, part.New) || !Fact.AreSame(NonExpiring.Of(part.Old), NonExpiring.Of(part.New)));

    /// <summary>Whether any part that it has read has values that expire.</summary>
    public bool HasExpiring { get; private set; }

    /// <summary>What was at a que before some edits. An element that has moved is taken back with its whole list.</summary>
    public static Fact? Read(Timeline timeline, Que que, Func<Que, List<EditAtQue>> touchesAt)
    {
        var touches = touchesAt(que);
        if (touches.Find(touch => touch.Shifts(que))?.Edit.Extent is { } list)
        {
            return Read(timeline, list, touchesAt)?.At(que.Skip(list.Count));
        }

        var rewind = new Rewind(timeline, que, [que]);
        touches.ForEach(rewind.Revert);
        return rewind.NonExpiringAt(que);
    }

    /// <summary>Reverts edits that touched a que, and checks that each left what is found.</summary>
    /// <remarks>To put a key back in its place, its whole map is read, unless the caller sees to the order.</remarks>
    public static Rewind Undo(Timeline timeline, Que que, List<EditAtQue> touches, bool keepsOrder = true)
    {
        // The list's last element can go as a key would, without the list being read.
        if (touches is [{ Edit: { Kind: EditKind.Added, ListLength: { } length } edit, IsNarrowed: false } last]
            && edit.Que.Last == Que.KeyOf(length - 1) && que.Count <= edit.Que.Count
            && timeline.Session.Probe(edit.Extent) is var (depth, list) && (depth, list.Length) == (edit.Extent.Count, length)
            && timeline.Session.Read(edit.Que)?.HasExpiring == false)
        {
            touches = [last with { Record = last.Record with { Edits = [edit with { ListLength = null }] }, Index = 0 }];
        }

        var rewind = new Rewind(timeline, que, touches.Select(touch =>
            keepsOrder && touch is { Edit.IsKeyRemoval: true, IsNarrowed: false } ? touch.Que.Parent : Concerned(touch, que)));
        foreach (var touch in touches)
        {
            rewind.Check(touch);
            rewind.Revert(touch);
        }

        rewind.KeepExpiring();
        return rewind;
    }

    /// <summary>All that reverting an edit may change. Where a write changed thousands of fields, one read is quicker.</summary>
    public static Que Concerned(EditAtQue touch, Que scope) => touch switch
    {
        { Edit.ListLength: not null } => touch.Edit.Extent,
        { IsNarrowed: true } => touch.Que,
        { Edit.Kind: EditKind.Set, Record.Edits.Count: PendingChange.MostEdits } =>
            touch.Que.Take(Math.Max(touch.Record.Shared.Count, Math.Min(scope.Count, touch.Que.Count))),
        _ => touch.Que.Take(Math.Max(touch.Que.Count - touch.Edit.MadeParents, Math.Min(scope.Count, touch.Que.Count))),
    };

    public void Check(EditAtQue touch) => Conflict ??= IsAsLeft(touch) ? null : touch;

    /// <summary>A part is loaded with the deadline that it inherits, and must not be stored with that.</summary>
    private static Fact? WithDeadlineOf(Fact? old, Fact? fact) =>
        old is not null && fact?.Deadline != Fact.Never ? fact?.WithDeadline(old.Deadline) : fact;

    private static string KeyOf(Que que) => que.IsRoot ? RootKey : que.Last;

    /// <summary>Empty maps do not count, since an earlier undo may have left some to hold values that expire.</summary>
    private static bool Has(Fact? left, ulong? checksum, Fact? found) => Checksum.Matches(checksum ?? Checksum.Of(left), found)
        || Checksum.Matches(checksum ?? Checksum.Of(WithoutEmptyMaps(left)), WithoutEmptyMaps(found));

    private static bool Has(Edit edit, Fact? found) => Has(edit.After, edit.AfterChecksum, found);

    private static Fact? WithoutEmptyMaps(Fact? fact) =>
        fact?.Select((_, child) => WithoutEmptyMaps(child)) is { IsEmptyMap: false } rest ? rest : null;

    private void Load(Que que)
    {
        var fact = _timeline.Session.Read(que);
        _parts.Add((que, fact));
        if (fact is not null)
        {
            fact = fact.WithDeadline(_timeline.Session.Probe(que).Node.Deadline);
            HasExpiring |= fact.HasExpiring;
            ParentFor(que).Set(KeyOf(que), fact);
        }
    }

    private MutableFact? Find(Que que) => que.Aggregate(_top.Child(RootKey), (node, key) => node?.Child(key));

    public Fact? NonExpiringAt(Que que) => NonExpiring.At(que, Find(que)?.ToFact(), _timeline.Mount.Brain.CaseSensitive);

    /// <summary>The map or list that has a que or can take it. Whatever is in the way becomes a map.</summary>
    private MutableFact ParentFor(Que que)
    {
        var parent = _top;
        for (int depth = 0; depth < que.Count; depth++)
        {
            string key = KeyOf(que.Take(depth));
            var child = parent.Child(key);
            bool takesNext = child?.Kind == FactKind.Map || child?.Child(que[depth]) is not null;
            parent = takesNext ? child! : parent.Set(key, _timeline.EmptyMap);
        }

        return parent;
    }

    private bool IsAsLeft(EditAtQue touch)
    {
        var edit = touch.Edit;
        if (edit.ListLength is { } length)
        {
            // For a que inside a list, edits of later elements are left alone, and with them its length.
            return Find(edit.Extent) is { Kind: FactKind.List } list
                && (list.Elements.Count == length || _scope.Count > edit.Extent.Count)
                && (edit.Kind == EditKind.Removed || Has(edit, NonExpiringAt(edit.Que)));
        }

        return touch switch
        {
            { Edit.Kind: EditKind.Noted } => true,

            // Without the other half of its rename this would remove a value that cannot be checked.
            { Edit.AfterChecksum: Checksum.Unread } when _scope.Count >= edit.Que.Count => false,
            { IsNarrowed: false } => Has(edit, NonExpiringAt(edit.Que))
                && (edit.LeftValue || Find(edit.Que.Parent) is null or { Kind: FactKind.Map }),
            { Edit.AfterChecksum: null } => Has(edit.After?.At(touch.Path), checksum: null, NonExpiringAt(touch.Que)),
            _ => Has(edit, _timeline.After(touch.Whole)),
        };
    }

    public void Revert(EditAtQue touch)
    {
        var (edit, que) = (touch.Edit, touch.Que);
        LacksExpiring |= edit.LostExpiring && (edit.ListLength is not null || !edit.HadValue);
        if (edit.ListLength is not null)
        {
            RevertElement(touch.Whole);
        }
        else if (edit.IsReshape)
        {
            (Find(que) is { Kind: FactKind.Map } map ? map : null)?.Reshape((FactMap)edit.Before!);
        }
        else if (edit.Kind == EditKind.Noted)
        {
            // A result that expires was not kept, but the step must run again.
            if (touch.Record.Run is { Error: null } && Find(que) is not null && NonExpiringAt(que) is null)
            {
                ParentFor(que).Remove(KeyOf(que));
                _meantToGo++;
            }
        }
        else if (_timeline.Before(touch) is { } before)
        {
            Restore(touch, before);
        }
        else if (Find(que) is not null)
        {
            Take(que);
            for (int made = 0; made < edit.MadeParents && que.Count > _scope.Count; made++)
            {
                que = que.Parent;
                if (WithoutEmptyMaps(NonExpiringAt(que)) is not null)
                {
                    break;
                }

                Take(que);
            }
        }
    }

    private void Restore(EditAtQue touch, Fact before)
    {
        var (edit, que, current) = (touch.Edit, touch.Que, Find(touch.Que)?.ToFact());
        bool isRename = touch.Record.Edits is [{ Kind: EditKind.Removed }, { Kind: EditKind.Added }];
        var (movedTo, moved) = isRename || edit.LostExpiring
            ? _taken.Find(taken => Fact.AreSame(NonExpiring.Of(taken.Fact), before))
            : default;
        _taken.RemoveAll(taken => moved is not null && taken.Que.StartsWith(movedTo, _timeline.Keys));
        LacksExpiring |= edit.LostExpiring && moved is null;

        var restored = NonExpiring.WithExpiringOf(moved ?? before, current);
        if (current is not null && current.Deadline != Fact.Never)
        {
            _meantToGo += edit is { Kind: EditKind.Set, LeftValue: false } ? 1 : 0;
        }
        else if (NonExpiring.CountExpiring(current) > NonExpiring.CountExpiring(restored))
        {
            _taken.Add((que, current!));
        }

        var parent = ParentFor(que);
        if (touch.IsNarrowed || edit.LeftValue || parent.Kind != FactKind.Map)
        {
            parent.Set(KeyOf(que), restored);
        }
        else
        {
            // A value that expires may have taken the key since, with another spelling.
            parent.Remove(que.Last);
            parent.Set(que.Last, restored);
            parent.MoveAfter(que.Last, KeyBefore(touch, parent));
        }
    }

    private void Take(Que que)
    {
        var fact = Find(que)!.ToFact();
        _taken.AddRange(fact.HasExpiring ? [(que, fact)] : []);
        ParentFor(que).Remove(KeyOf(que));
    }

    /// <summary>Puts the values that expire back at their ques, with the maps on the way, where nothing else is now.</summary>
    private void KeepExpiring()
    {
        bool IsFree(Que que) => Find(que) is null && Enumerable.Range(0, que.Count)
            .All(depth => Find(que.Take(depth)) is null or { Kind: FactKind.Map } || Find(que.Take(depth + 1)) is not null);

        foreach (var (que, fact) in _taken.SelectMany(taken => NonExpiring.ExpiringIn(taken.Fact, taken.Que)))
        {
            if (IsFree(que))
            {
                ParentFor(que).Set(KeyOf(que), fact);
            }
        }
    }

    /// <summary>Neighbours that went together all name the same earlier key, and some of them may be back already.</summary>
    private string? KeyBefore(EditAtQue removal, MutableFact map) => removal.Record.Edits
        .Take(_scope.Count == removal.Que.Count ? removal.Index : 0)
        .Where(edit => edit.IsKeyRemoval && edit.PreviousKey == removal.Edit.PreviousKey)
        .Where(edit => edit.Que.Parent.Matches(removal.Que.Parent, _timeline.Keys) && map.Child(edit.Que.Last) is not null)
        .LastOrDefault()?.Que.Last ?? removal.Edit.PreviousKey;

    private void RevertElement(EditAtQue touch)
    {
        var edit = touch.Edit;
        var list = Find(edit.Extent) is { Kind: FactKind.List } found ? found : null;
        _taken.RemoveAll(taken => taken.Que.StartsWith(edit.Extent, _timeline.Keys));
        if (edit.Kind == EditKind.Added)
        {
            list?.Remove(edit.Que.Last);
            return;
        }

        var elements = (list ?? ParentFor(edit.Extent).Set(KeyOf(edit.Extent), new FactList())).Elements;
        int place = Que.IsIndex(edit.Que.Last, elements.Count, out int index) ? index : elements.Count;
        elements.Insert(place, new MutableFact(_timeline.Before(touch)!));
    }
}
