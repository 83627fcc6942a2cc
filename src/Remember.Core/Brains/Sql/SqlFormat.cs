namespace Remember.Core.Brains.Sql;

/// <summary>What every database records about its store, and the checks on it.</summary>
internal sealed record SqlFormat(long Version, bool CaseSensitive)
{
    /// <summary>Raise this, with a tested migration, for any change that an earlier release would misread.</summary>
    public const int Current = 2;

    /// <summary>The kind of a list inside a record, while a view takes that apart. No row has it.</summary>
    public const int ListInRecord = 4;

    /// <summary>
    /// Lets a statement read a store of format 1, whose rows mean the same under other names. The migration renames them so that
    /// release 1 fails, even where it has the store open: it would take a record for damage, and miss the fields inside.
    /// </summary>
    public static string InFormat1(string sql) => string.Intern(sql.Replace("fact", "node").Replace("provisional", "draft"));

    /// <summary>An SQL expression that gives the name of a row's kind, for the views that people read.</summary>
    public static string KindName(string column) =>
        $"CASE {column} WHEN {Row.MapKind} THEN 'Map' WHEN {Row.ListKind} THEN 'List' "
        + $"WHEN {Row.RecordKind} THEN 'Map' WHEN {ListInRecord} THEN 'List' "
        + string.Concat(Enum.GetValues<ScalarType>().Select(type => $"WHEN {(int)type} THEN '{type}' "))
        + "END";

    public static long CheckVersion(string location, long found) => found switch
    {
        > Current => throw Errors.StoreTooNew(location, found, Current),
        < 1 => throw Errors.StoreCorrupt(location, "it has no format version"),
        _ => found,
    };

    /// <summary>The recorded case rule is followed, unless the options ask for the other.</summary>
    public SqlFormat CheckCaseRule(string location, bool? asked) => asked is null || asked == CaseSensitive
        ? this
        : throw Errors.InvalidOption(
            $"{location} was created with CaseSensitive = ${(CaseSensitive ? "true" : "false")}, which cannot be changed. "
            + "Leave the option out, or export the store and import it into a new one.");
}
