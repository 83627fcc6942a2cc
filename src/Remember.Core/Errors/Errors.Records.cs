namespace Remember.Core;

// Storing records by a key, and finding them.
internal static partial class Errors
{
    public static MemoryException RecordWithoutKey(int number, string property) => new(
        ErrorId.InvalidValue,
        $"Record {number} has no {Quoting.Key(property)} that can be its key: that property is missing, empty, a list or a map. "
        + "Nothing was stored. Check the name after -KeyBy, or leave such records out with Where-Object. "
        + "If you pipe entries, the record is each entry's value.");

    public static MemoryException RepeatedRecord(string property, string key) => new(
        ErrorId.DuplicateKey,
        $"Two records have the {Quoting.Key(property)} {Quoting.Key(key)}. Nothing was stored. "
        + "Give -KeyBy a property that is different in every record, "
        + $"or keep one of each with Sort-Object {Quoting.Key(property)} -Unique.");

    public static MemoryException MapOrList() => new(
        ErrorId.InvalidValue,
        "-KeyBy stores a map, and -AsArray stores a list. Give one of them, not both.");

    public static MemoryException SeveralToMerge(Que que) => new(
        ErrorId.InvalidValue,
        $"Several values make a list, which would replace the map at {que}. Nothing was stored. "
        + "To merge records into the map, name the property that holds their keys with -KeyBy.");

    public static MemoryException NothingToMerge(Que que, Fact found) => new(
        ErrorId.NotAMap,
        $"The file holds {(found is FactList ? "a list" : "a single value")}, which would replace the map at {que}. Nothing was "
        + "changed. In YAML, a key needs a colon and then a space. To replace the map, add -Force.");

    public static MemoryException QueAndEntries(Que typed) => InvalidQue(
        $"Nothing was removed. The que {typed} was given as well as piped entries, which have their own ques. To remove the "
        + "entries, leave the que out. To remove a key of each, use ForEach-Object { Remove-Memory ($_.Que + 'key') }.");

    public static MemoryException EmptyPattern() =>
        InvalidQue("A pattern needs at least one key. Give * for the keys at the root, or ** for everything.");

    public static MemoryException InvalidWildcard(string key) => InvalidQue(
        $"{Quoting.Key(key)} is not a valid wildcard. To find a [ itself, put a backtick before it, inside single quotes.");

    public static MemoryException MapInWhere(string key) => new(
        ErrorId.InvalidValue,
        $"-Where cannot compare {Quoting.Key(key)} with a map or an object. "
        + $"To test what is inside it, give a script block, as in @{{ {Quoting.Key(key)} = {{ $_.size -eq 1 }} }}.");

    public static MemoryException NotABoolean(string key, string word) => new(
        ErrorId.InvalidValue,
        $"-Where compares {Quoting.Key(key)}, which is true or false, with {Quoting.Key(word)}, which says neither. "
        + "Give $true or $false, or a word such as yes or no.");

    public static MemoryException BlockWantsRecord(string key, string property) => new(
        ErrorId.InvalidValue,
        $"The block for {Quoting.Key(key)} reads $_.{property}, but $_ is already the value of {Quoting.Key(key)}, "
        + $"and has no such property. Write $_ in place of $_.{property}.");
}
