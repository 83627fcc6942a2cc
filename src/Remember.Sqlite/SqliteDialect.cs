using System.Globalization;
using Remember.Core.Brains.Sql;

namespace Remember.Sqlite;

/// <summary>SQLite has no arrays, so a set is passed as JSON.</summary>
internal sealed class SqliteDialect : SqlDialect
{
    public static SqliteDialect Instance { get; } = new();

    public override string ChildrenOfBeneath => "beneath JOIN node ON node.parent = beneath.id";

    public override string IsAmong(string expression, string parameter) =>
        $"{expression} IN (SELECT value FROM json_each({parameter}))";

    public override object SetOf<T>(T[] members) => $"[{string.Join(',', members.Select(member => AsJson(member)))}]";

    public override string AnyCase(string column) => $"{column} COLLATE NOCASE";

    public override string IsNotAscii(string column) => $"{column} GLOB '*[^ -~]*'";

    private static string? AsJson(object? member) => member is string text
        ? $"\"{text.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\""
        : Convert.ToString(member, CultureInfo.InvariantCulture);
}
