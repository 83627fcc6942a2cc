namespace RememberModule.Stores;

/// <summary>Failures on a drive.</summary>
internal static class DriveErrors
{
    public static MemoryException ItemNotFound(Que que) => new(
        ErrorId.ItemNotFound,
        $"There is nothing at {que}. If it was listed earlier, it has been removed or has expired since.");

    public static MemoryException ItemExists(Que que) => new(
        ErrorId.ItemExists,
        $"There is already something at {que}. Choose another name, or use -Force to write over it.");

    public static MemoryException ListElement(Que que, string action) => new(
        ErrorId.ListElement,
        $"The drive will not {action} {que}: it is an element of a list, and the indexes of the others would change. "
        + "Remove elements with Remove-Memory, which also takes them from a pipeline.");

    public static MemoryException FilterNeedsWildcard(Que que) => Errors.InvalidOption(
        $"Nothing was changed. This command would change all of {que}, whatever -Filter or -Exclude says about the keys in it. "
        + "To choose among those keys, end the path with \\*.");

    public static MemoryException IntoItself(Que que, string action) => new(
        ErrorId.InvalidDestination,
        $"Cannot {action} {que} onto or into itself. Choose a destination outside it.");

    public static MemoryException NotAName(string given) => new(
        ErrorId.InvalidDestination,
        $"'{given}' is a path, not a name. Use Move-Item, or write / in a key as %2F and \\ as %5C.");

    public static MemoryException CannotRenameRoot() => new(
        ErrorId.RootProtected,
        "The root of a store cannot be renamed. Move its keys with Move-Item.");

    public static MemoryException InvalidItemType(string given) => new(
        ErrorId.InvalidItemType,
        $"'{given}' is not a type of item here. "
        + "Give Map (or Directory), List or Value (or File), or leave it out.");

    public static MemoryException ValueIsNoMap(Que que) => new(
        ErrorId.NotAMap,
        $"The value for {que} is not a map. Give a hashtable or a PSCustomObject.");

    public static MemoryException HasNoProperties(Que que) => new(
        ErrorId.NotAMap,
        $"{que} is not a map, so it has no properties. Use Get-Content and Set-Content.");

    public static MemoryException UnknownStore(string path) => new(
        ErrorId.StoreClosed,
        $"The path '{path}' belongs to a store that is not open in this process. "
        + "Open the store and list the item again.");

    public static MemoryException DriveExists(string name) => new(
        ErrorId.DriveExists,
        $"There is already a drive named {name}. "
        + "Choose another name, or remove that drive with Close-MemoryStore or Remove-PSDrive.");

    public static MemoryException InvalidDriveName(string name) => new(
        ErrorId.InvalidDrive,
        $"'{name}' cannot be the name of a drive. Give a plain word, such as State.");

    public static MemoryException InvalidDriveRoot(string root) => new(
        ErrorId.InvalidDrive,
        $"'{root}' cannot be the root of a drive. Give a .db, .yaml or .json file, or a map such as Memory:\\job; "
        + "for any other store, use New-MemoryStore -Drive.");
}
