namespace Remember.Core.Brains.Sql;

/// <summary>What every database records about its store, and the checks on it.</summary>
internal static class SqlFormat
{
    /// <summary>Raise this, with a tested migration, for any change that an earlier release would misread.</summary>
    public const int Version = 1;

    /// <summary>An SQL expression that gives the name of a row's kind, for the views that people read.</summary>
    public static string KindName(string column) =>
        $"CASE {column} WHEN {Row.MapKind} THEN 'Map' WHEN {Row.ListKind} THEN 'List' "
        + string.Concat(Enum.GetValues<ScalarType>().Select(type => $"WHEN {(int)type} THEN '{type}' "))
        + "END";

    public static void CheckVersion(string location, long found)
    {
        if (found != Version)
        {
            throw found > Version
                ? Errors.StoreTooNew(location, found, Version)
                : Errors.StoreCorrupt(location, "it has no format version");
        }
    }

    /// <summary>The case rule that a database recorded. It is followed unless the options ask for the other.</summary>
    public static bool CheckCaseRule(string location, bool recorded, bool? asked) => asked is null || asked == recorded
        ? recorded
        : throw Errors.InvalidOption(
            $"{location} was created with CaseSensitive = ${(recorded ? "true" : "false")}, which cannot be changed. "
            + "Leave the option out, or export the store and import it into a new one.");
}
