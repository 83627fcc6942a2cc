namespace Remember.Core.Brains.Sql;

/// <summary>
/// Narrows the children of some rows, in SQL. It lets through all that might pass: any text but printable ASCII, which
/// includes what <see cref="SqlText"/> has encoded, protected values, and the types whose text does not tell. Users' text is
/// always an argument.
/// </summary>
internal sealed class RowFilter
{
    /// <summary>A database prepares each form of statement once, so there must be only a few forms.</summary>
    private const int MostTests = 4;
    private const int LongestOutline = 200;

    private static readonly string KindsToldByText = string.Join(
        ", ", (int)ScalarType.String, (int)ScalarType.Boolean, (int)ScalarType.Int32, (int)ScalarType.Int64);

    private readonly NodeTable _table;
    private readonly SqlDialect _dialect;
    private readonly List<string> _conditions = [];
    private readonly List<object?> _arguments = [];

    /// <param name="name">The name of the one child of each, or null for all.</param>
    public RowFilter(NodeTable table, IEnumerable<Row> parents, string? name)
    {
        (_table, _dialect) = (table, table.Dialect);
        _conditions.Add(_dialect.IsAmong("parent", Bind(_dialect.SetOf(parents.Select(parent => parent.Id).ToArray()))));
        if (name is not null)
        {
            _conditions.Add($"name = {Bind(name)}");
        }
    }

    public string Sql => string.Join(" AND ", _conditions);

    public object?[] Arguments => [.. _arguments];

    /// <summary>Keeps the children that may matter to a search.</summary>
    public RowFilter Passing(ChildFilter filter)
    {
        _conditions.Add(MayMatch(filter.Key));

        // Tests leave scalars out by themselves.
        if (filter.Tests.Count == 0)
        {
            string scalars = filter.ScalarKey is { } key ? MayMatch(key) : $"value LIKE '{Envelope.Start}%'";
            _conditions.Add($"(kind < 10 OR {scalars})");
        }

        // A key that could be a list's index is left to the caller, since elements are named by their positions.
        // OFFSET 0 makes PostgreSQL use the index, even without statistics.
        var ofMaps = filter.Tests.Where(test => !Que.IsIndex(test.Key, int.MaxValue, out _));
        _conditions.AddRange(ofMaps.Take(MostTests).Select(test => $"""
            CASE fact.kind WHEN {Row.RecordKind} THEN {RecordMayPass(test)}
                WHEN {(int)ScalarType.String} THEN fact.value LIKE '{Envelope.Start}%' ELSE EXISTS (SELECT 1 FROM fact AS child
                WHERE child.parent = fact.id AND child.name = {Bind(SqlText.NameOf(test.Key, _table.CaseSensitive))}
                    AND {MayPass(test, "child")} LIMIT 1 OFFSET 0) END
            """));
        return this;
    }

    /// <summary>Keeps the children whose own values may pass a test.</summary>
    public RowFilter Passing(ChildTest test)
    {
        _conditions.Add(MayPass(test, "fact"));
        return this;
    }

    /// <summary>An outline as a pattern for LIKE. A character that LIKE would misread becomes _, which matches any.</summary>
    private static string Like(string outline) => string.Concat(outline.Take(LongestOutline).Select(c => c switch
    {
        '*' => '%',
        '?' or '%' or '\\' or < ' ' or > '~' => '_',
        _ => char.ToLowerInvariant(c),
    })) + (outline.Length > LongestOutline ? "%" : "");

    /// <summary>An element of a list has no key, and is let through.</summary>
    private string MayMatch(KeyTest test) => test.Outline == "*"
        ? "TRUE"
        : $"({_dialect.Lower("name")} LIKE {Bind(Like(test.Outline))} OR {_dialect.IsNotAscii("name")} OR key IS NULL)";

    private string MayPass(ChildTest test, string row) => test.Texts is not { } texts
        ? "TRUE"
        : $"({row}.kind NOT IN ({KindsToldByText}) OR {_dialect.IsNotAscii($"{row}.value")} "
            + $"OR {row}.value LIKE '{Envelope.Start}%' "
            + $"OR {_dialect.IsAmong(_dialect.Lower($"{row}.value"), Bind(_dialect.SetOf(texts)))})";

    /// <summary>The same for a field in a record's JSON. The offset has the database look for it only once.</summary>
    private string RecordMayPass(ChildTest test)
    {
        if (test.Key.Length == 0 || test.Key.Any(c => c is < ' ' or > '~' or '"' or '\\'))
        {
            return "TRUE";
        }

        string field = _table.CaseSensitive
            ? _dialect.Lower(_dialect.FieldOf("fact.value", Bind(test.Key)))
            : _dialect.FieldOf(_dialect.Lower("fact.value"), Bind(test.Key.ToLowerInvariant()));
        return test.Texts?.SelectMany(RecordText.Spellings).ToArray() is not { } spellings ? $"{field} IS NOT NULL" : $"""
            EXISTS (SELECT 1 FROM (SELECT {field} AS found LIMIT 1 OFFSET 0) AS field
                WHERE {_dialect.IsAmong("found", Bind(_dialect.SetOf(spellings)))}
                    OR {_dialect.IsNotAscii("found")} OR {RecordText.IsOtherSql("found")}
                    OR found LIKE '"{Envelope.Start.ToLowerInvariant()}%')
            """;
    }

    private string Bind(object argument)
    {
        _arguments.Add(argument);
        return $"${_arguments.Count}";
    }
}
