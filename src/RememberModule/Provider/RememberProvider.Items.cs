namespace RememberModule.Provider;

// Changing items.
public abstract partial class RememberProvider
{
    protected override void SetItem(string path, object value) => AtWhole(path, location => Change(location, "Set Item", () =>
        location.Core.Remember(Tx, location.Que, FactBuilder.Build(value, location.Que), Force)));

    protected override void ClearItem(string path) =>
        AtWhole(path, location => Change(location, "Clear Item", () => location.Clear(Force)));

    protected override void NewItem(string path, string itemTypeName, object newItemValue) => At(path, location =>
        Change(location, "New Item", () => Create(location, itemTypeName, newItemValue)));

    protected override void RemoveItem(string path, bool recurse) => At(path, location =>
    {
        location.RefuseElement("remove");

        // With -Exclude, PowerShell offers each container before it has looked inside, and then goes in if it is still there.
        foreach (var match in recurse || !HoldsExcluded(location) ? Filtered(location, FiltersInside(location)).ToList() : [])
        {
            if (ShouldProcess(match, "Remove Item"))
            {
                match.Core.Forget(Tx, match.Que, Force);
            }
        }
    });

    protected override void CopyItem(string path, string copyPath, bool recurse) => At(path, location =>
        CarryTo(copyPath, location, "Copy Item", [], move => move.Copy(Force, fact => Chosen(fact, FiltersInside(location)))));

    protected override void MoveItem(string path, string destination) => AtWhole(path, location =>
        CarryTo(destination, location, "Move Item", [location], move => move.Move(Force, "move")));

    protected override void RenameItem(string path, string newName) => At(path, location =>
    {
        // Tab completion puts ./ before a name.
        string name = DrivePaths.Normalize(newName);
        name = name.StartsWith($".{DrivePaths.Separator}", StringComparison.Ordinal) ? name[2..] : name;
        if (location.Que.IsRoot)
        {
            throw DriveErrors.CannotRenameRoot();
        }

        if (name is "" or "." or ".." || name.Contains(DrivePaths.Separator))
        {
            throw DriveErrors.NotAName(newName);
        }

        var renamed = location.Parent.Child(KeyNames.Unescape(name));

        // A rule applied to many names leaves some as they are, and that is no error on the file system either.
        bool same = renamed.Que.Last == location.Que.Last;
        Carry(new ItemMove(location, renamed), "Rename Item", move => same ? location : move.Move(Force, "rename"));
    });

    /// <summary>The item is only written out if the command has -PassThru, or is New-Item.</summary>
    private void Change(Location location, string action, Action change)
    {
        if (ShouldProcess(location, action))
        {
            change();
            WriteItem(location);
        }
    }

    private void Create(Location location, string? type, object? value)
    {
        var fact = FactBuilder.Build(value, location.Que);
        bool given = Ques.Unwrap(value) is not null;
        fact = type?.ToUpperInvariant() switch
        {
            null or "" or "FILE" or "VALUE" => fact,
            "DIRECTORY" or "MAP" => !given ? FactMap.Empty() : fact as FactMap ?? throw DriveErrors.ValueIsNoMap(location.Que),
            "LIST" => !given ? new FactList() : fact as FactList ?? new FactList(fact),
            _ => throw DriveErrors.InvalidItemType(type),
        };
        location.Core.WhileLocked(Tx, location.Que, () =>
        {
            var there = location.Core.Peek(Tx, location.Que);
            if (there is not null && !Force)
            {
                throw DriveErrors.ItemExists(location.Que);
            }

            // Scripts use mkdir -Force to make sure of a folder, and expect what is in it to stay.
            if (given || fact is Scalar || there?.Kind != fact.Kind)
            {
                location.Core.Remember(Tx, location.Que, fact, Force);
            }
        });
    }

    private void CarryTo(string destination, Location from, string action, Location[] alsoChanged, Func<ItemMove, Location> run)
    {
        var to = Locate(destination);
        ItemMove Plan() => ItemMove.Plan(from, to, DrivePaths.Normalize(destination).EndsWith(DrivePaths.Separator));

        // It is planned again under the lock, since another writer may have made the destination.
        Carry(Plan(), action, first => ItemMove.WhileLocked([first.To, .. alsoChanged], () => run(Plan())));
    }

    private void Carry(ItemMove move, string action, Func<ItemMove, Location> run)
    {
        if (ShouldProcess(Printable.Text(move.ToString()), action))
        {
            WriteItem(run(move));
        }
    }
}
