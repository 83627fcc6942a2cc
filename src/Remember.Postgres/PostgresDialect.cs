using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>The C collation keeps the database's language out of it, in which I need not be the capital of i.</summary>
internal sealed class PostgresDialect : SqlDialect
{
    public static PostgresDialect Instance { get; } = new();

    public override string ChildrenOfBeneath =>
        "beneath, LATERAL (SELECT id, kind, key, value, expires FROM node WHERE parent = beneath.id OFFSET 0) AS node";

    public override string IsAmong(string expression, string parameter) => $"{expression} = ANY ({parameter})";

    public override object SetOf<T>(T[] members) => members;

    public override string AnyCase(string column) => $"lower({column} COLLATE \"C\")";

    public override string IsNotAscii(string column) => $"{column} COLLATE \"C\" ~ '[^ -~]'";
}
