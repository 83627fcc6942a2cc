using RememberModule.Conversion;
using RememberModule.Paths;
using RememberModule.Stores;

namespace RememberModule.Provider;

// Changing items.
public sealed partial class RememberProvider
{
    protected override void SetItem(string path, object value) => AtWhole(path, place => Change(place, "Set Item", () =>
        place.Core.Remember(Tx, place.Que, FactBuilder.Build(value, place.Que), Force)));

    protected override void ClearItem(string path) =>
        AtWhole(path, place => Change(place, "Clear Item", () => place.Clear(Force)));

    protected override void NewItem(string path, string itemTypeName, object newItemValue) => At(path, place =>
        Change(place, "New Item", () => Create(place, itemTypeName, newItemValue)));

    protected override void RemoveItem(string path, bool recurse) => At(path, place =>
    {
        place.RefuseElement("remove");

        // With -Exclude, PowerShell offers each container before it has looked inside, and then goes in if it is still there.
        foreach (var match in recurse || !HoldsExcluded(place) ? Filtered(place, FiltersInside(place)).ToList() : [])
        {
            if (ShouldProcess(match, "Remove Item"))
            {
                match.Core.Forget(Tx, match.Que, Force);
            }
        }
    });

    protected override void CopyItem(string path, string copyPath, bool recurse) => At(path, place =>
        CarryTo(copyPath, place, "Copy Item", [], move => move.Copy(Force, fact => Chosen(fact, FiltersInside(place)))));

    protected override void MoveItem(string path, string destination) => AtWhole(path, place =>
        CarryTo(destination, place, "Move Item", [place], move => move.Move(Force, "move")));

    protected override void RenameItem(string path, string newName) => At(path, place =>
    {
        // Tab completion puts ./ before a name.
        string name = DrivePaths.Normalize(newName);
        name = name.StartsWith($".{DrivePaths.Separator}", StringComparison.Ordinal) ? name[2..] : name;
        if (place.Que.IsRoot)
        {
            throw DriveErrors.CannotRenameRoot();
        }

        if (name is "" or "." or ".." || name.Contains(DrivePaths.Separator))
        {
            throw DriveErrors.NotAName(newName);
        }

        var renamed = place.Parent.Child(KeyNames.Unescape(name));

        // A rule applied to many names leaves some as they are, and that is no error on the file system either.
        bool same = renamed.Que.Last == place.Que.Last;
        Carry(new ItemMove(place, renamed), "Rename Item", move => same ? place : move.Move(Force, "rename"));
    });

    /// <summary>The item is only written out if the command has -PassThru, or is New-Item.</summary>
    private void Change(Place place, string action, Action change)
    {
        if (ShouldProcess(place, action))
        {
            change();
            WriteItem(place);
        }
    }

    private void Create(Place place, string? type, object? value)
    {
        var fact = FactBuilder.Build(value, place.Que);
        bool given = Ques.Unwrap(value) is not null;
        fact = type?.ToUpperInvariant() switch
        {
            null or "" or "FILE" or "VALUE" => fact,
            "DIRECTORY" or "MAP" => !given ? FactMap.Empty() : fact as FactMap ?? throw DriveErrors.ValueIsNoMap(place.Que),
            "LIST" => !given ? new FactList() : fact as FactList ?? new FactList(fact),
            _ => throw DriveErrors.InvalidItemType(type),
        };
        place.Core.WhileLocked(Tx, place.Que, () =>
        {
            var there = place.Core.Peek(Tx, place.Que);
            if (there is not null && !Force)
            {
                throw DriveErrors.ItemExists(place.Que);
            }

            // Scripts use mkdir -Force to make sure of a folder, and expect what is in it to stay.
            if (given || fact is Scalar || there?.Kind != fact.Kind)
            {
                place.Core.Remember(Tx, place.Que, fact, Force);
            }
        });
    }

    private void CarryTo(string destination, Place from, string action, Place[] alsoChanged, Func<ItemMove, Place> run)
    {
        var to = Locate(destination);
        ItemMove Plan() => ItemMove.Plan(from, to, DrivePaths.Normalize(destination).EndsWith(DrivePaths.Separator));

        // It is planned again under the lock, since another writer may have made the destination.
        Carry(Plan(), action, first => ItemMove.WhileLocked([first.To, .. alsoChanged], () => run(Plan())));
    }

    private void Carry(ItemMove move, string action, Func<ItemMove, Place> run)
    {
        if (ShouldProcess(Printable.Text(move.ToString()), action))
        {
            WriteItem(run(move));
        }
    }
}
