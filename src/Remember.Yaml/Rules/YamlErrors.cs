namespace Remember.Yaml;

/// <summary>Failures of a YAML file.</summary>
internal static class YamlErrors
{
    public static MemoryException Invalid(string file, int line, int column, string cause) => new(
        ErrorId.YamlInvalid,
        $"Cannot read {file}, line {line}, column {column}: {cause} The file was left as it is.");

    public static MemoryException Conflict(string file, Que que) => new(
        ErrorId.YamlConflict,
        $"Someone edited {(que.IsRoot ? "the root" : que)} in {file} while this change to it was being made. "
        + "Their edit was kept and this change was not saved. Read the file again, and repeat the change if it still applies.");

    public static MemoryException TooLarge(string file, string what) =>
        Errors.LimitExceeded($"{file} is too large for the Yaml brain: {what}. Split it, or use a Sqlite brain.");

    public static MemoryException LoneSurrogate(char half, int index) => Errors.NotSupported(
        "Yaml",
        $"store text with half of a Unicode character (the surrogate U+{(int)half:X4}, at index {index})",
        "Cut the text between whole characters, store it as bytes, or use another brain.");

    public static MemoryException Unsaveable(string file) => Errors.NotSupported(
        "Yaml",
        $"write this change to {file} without losing a comment or changing another value",
        "The file was left as it is. Make the change by hand, or export to a new file.");
}
