namespace Remember.Core;

// Failures of a YAML file.
internal static partial class Errors
{
    public static MemoryException YamlInvalid(string file, int line, int column, string cause) => new(
        ErrorId.YamlInvalid,
        ErrorKind.InvalidData,
        $"Cannot read {file}, line {line}, column {column}: {cause} The file was left as it is.");

    public static MemoryException YamlConflict(string file, Que que) => new(
        ErrorId.YamlConflict,
        ErrorKind.WriteError,
        $"Someone edited {(que.IsRoot ? "the root" : que)} in {file} while this change to it was under way. "
        + "Their edit was kept and this change was not saved. Read the file again, and repeat the change if it still applies.");

    public static MemoryException YamlTooLarge(string file, string what) =>
        LimitExceeded($"{file} is past a limit of the Yaml brain: {what}. Split it, or keep this much in a Sqlite brain.");

    public static MemoryException YamlCannotHold(string what) =>
        NotSupported("Yaml", $"write {what}", "Nothing was changed. Store it as bytes, or on another brain.");
}
