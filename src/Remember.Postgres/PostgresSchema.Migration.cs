using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

// From format 1 to format 2. No row of a value is read or written.
internal static partial class PostgresSchema
{
    /// <summary>The statements that give the table $1 the owner and the grants of the table $2.</summary>
    private const string SameRights = """
        SELECT format('ALTER TABLE %s OWNER TO %s', $1, relowner::regrole) FROM pg_class WHERE oid = to_regclass($2)
        UNION ALL
        SELECT format('GRANT %s ON %s TO %s', privilege_type, $1, coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'))
        FROM pg_class, aclexplode(relacl) WHERE oid = to_regclass($2)
        """;

    /// <summary>The first rename waits for all who are using the table, and holds the others off until the commit.</summary>
    private static void Migrate(PostgresLink link)
    {
        const string Owner = "SELECT relowner::regrole::text FROM pg_class "
            + "WHERE oid = to_regclass('node') AND NOT pg_has_role(relowner, 'USAGE')";
        if (link.Query(Owner, static row => row.GetString(0)) is [string owner])
        {
            throw PostgresErrors.MayNotMigrate(link.Pool.Location, owner);
        }

        string[] statements =
        [
            "ALTER TABLE node RENAME TO fact",
            "ALTER TABLE fact RENAME draft TO provisional",
            Settle,
            View,
            NoticeForRelease1,

            // A lock that is held stays held. Without the defaults, release 1 cannot take another.
            "DELETE FROM lease WHERE name LIKE 'about:%' OR name LIKE 'wait:%'",
            "ALTER TABLE lease ADD username text NOT NULL DEFAULT '', ADD que text[] NOT NULL DEFAULT '{}'",
            "ALTER TABLE lease ALTER username DROP DEFAULT, ALTER que DROP DEFAULT",
            WaiterTable,
            $"UPDATE setting SET value = '{SqlFormat.Current}' WHERE name = 'format_version'",
        ];
        Array.ForEach(statements, statement => link.Tell(statement));
        CopyRights(link, from: "lease", to: "waiter");
        if (link.Query("SELECT to_regclass('history') IS NULL", static row => row.GetBoolean(0))[0])
        {
            link.Tell(PostgresHistory.Table);
            link.Tell(PostgresHistory.Index);
            CopyRights(link, from: "fact", to: "history");
        }
    }

    /// <summary>Lets each role use a new table as it may use an old one, so that no script needs a new grant.</summary>
    private static void CopyRights(PostgresLink link, string from, string to) =>
        link.Query(SameRights, static row => row.GetString(0), to, from).ForEach(statement => link.Tell(statement));
}
