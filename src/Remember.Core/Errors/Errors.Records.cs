namespace Remember.Core;

// Storing records by a key, and finding them.
internal static partial class Errors
{
    public static MemoryException RecordWithoutKey(int number, string property) => new(
        ErrorId.InvalidValue,
        ErrorKind.InvalidArgument,
        $"Record {number} has no {Quoting.Key(property)} that can be its key: that property is missing, empty, a list or a map. "
        + "Nothing was stored. Check the name after -KeyBy, or leave such records out with Where-Object.");

    public static MemoryException RepeatedRecord(string property, string key) => new(
        ErrorId.DuplicateKey,
        ErrorKind.InvalidData,
        $"Two records have the {Quoting.Key(property)} {Quoting.Key(key)}. Nothing was stored. "
        + "Give -KeyBy a property that is different in every record, or keep one of each with Sort-Object -Unique.");

    public static MemoryException MapOrList() => new(
        ErrorId.InvalidValue,
        ErrorKind.InvalidArgument,
        "-KeyBy stores a map, and -AsArray stores a list. Give one of them, not both.");

    public static MemoryException SeveralToMerge(Que que) => new(
        ErrorId.InvalidValue,
        ErrorKind.InvalidArgument,
        $"Several piped values make a list, which would replace the map at {que}. Nothing was stored. "
        + "To merge records into the map, name the property that holds their keys with -KeyBy.");
}
