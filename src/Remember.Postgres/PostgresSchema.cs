using System.Globalization;
using System.Text.RegularExpressions;
using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

/// <summary>Makes the schema that holds one namespace, and tells a store from any other schema.</summary>
internal static partial class PostgresSchema
{
    /// <summary>The server's time in .NET ticks, the same throughout a statement.</summary>
    public const string Now = "((date_part('epoch', statement_timestamp()) * 1e7)::bigint + 621355968000000000)";

    private const string Survey = """
        SELECT current_setting('server_encoding'), namespace.oid IS NOT NULL,
            has_schema_privilege(namespace.oid, 'USAGE') IS FALSE OR EXISTS (SELECT FROM pg_class
                WHERE relname = 'setting' AND relnamespace = namespace.oid AND NOT has_table_privilege(pg_class.oid, 'SELECT')),
            ARRAY(SELECT relname::text FROM pg_class
                WHERE relname IN ('setting', 'fact', 'node') AND relkind = 'r' AND relnamespace = namespace.oid)
        FROM (SELECT) AS one LEFT JOIN pg_namespace namespace ON nspname = $1::name
        """;

    /// <summary>A name that needs no quoting and is never cut short, so that namespaces stay apart exactly.</summary>
    public static string NameOf(string @namespace) => @namespace switch
    {
        "" => "remember",
        _ when PlainName().IsMatch(@namespace) => $"remember_{@namespace}",
        _ => $"remember__{SqlText.Digest(@namespace)[..48].ToLowerInvariant()}",
    };

    /// <summary>The format of the store, or null if it has not been made. Nothing is written.</summary>
    public static SqlFormat? Inspect(PostgresLink link) => Inspect(link, out _);

    /// <summary>Makes the store or migrates it, in one transaction, unless another machine has just done so.</summary>
    public static SqlFormat MakeCurrent(PostgresLink link, string @namespace, bool caseSensitive)
    {
        link.Tell("BEGIN");
        link.Query("SELECT pg_advisory_xact_lock($1)", static _ => true, LockKeys.Of(link.Pool.Schema).Making);
        link.IsPinned = true;
        var existing = Inspect(link, out bool hasSchema);
        if (existing is null)
        {
            // An administrator may have made the schema for a role that could not.
            foreach (string statement in hasSchema ? Statements() : [$"CREATE SCHEMA {link.Pool.Schema}", .. Statements()])
            {
                link.Tell(statement);
            }

            link.Tell(
                "INSERT INTO setting VALUES ('format_version', $1), ('case_sensitive', $2), ('namespace', $3)",
                $"{SqlFormat.Current}", caseSensitive ? "1" : "0", SqlText.Encode(@namespace));
        }
        else if (existing.Version == 1)
        {
            Migrate(link);
        }

        link.Commit();
        return new SqlFormat(SqlFormat.Current, existing?.CaseSensitive ?? caseSensitive);
    }

    /// <summary>The namespaces in the database that this role may read.</summary>
    public static List<string> Namespaces(PostgresLink link) => link
        .Query(
            """
            SELECT quote_ident(nspname) FROM pg_namespace JOIN pg_class ON relnamespace = pg_namespace.oid
            WHERE nspname LIKE 'remember\_%' AND relname = 'setting' AND has_schema_privilege(pg_namespace.oid, 'USAGE')
                AND NOT EXISTS (SELECT FROM pg_class AS part WHERE part.relnamespace = pg_namespace.oid AND part.relkind = 'r'
                    AND part.relname IN ('setting', 'fact', 'node') AND NOT has_table_privilege(part.oid, 'SELECT'))
            """,
            static row => row.GetString(0))
        .SelectMany(schema => link.Query(
            $"SELECT value FROM {schema}.setting WHERE name = 'namespace'", static row => SqlText.Decode(row.GetString(0))))
        .ToList();

    private static SqlFormat? Inspect(PostgresLink link, out bool hasSchema)
    {
        var (location, schema) = (link.Pool.Location, link.Pool.Schema);
        (string encoding, hasSchema, bool denied, string[] tables) = link.Query(
            Survey,
            static row => (row.GetString(0), row.GetBoolean(1), row.GetBoolean(2), row.GetFieldValue<string[]>(3)),
            schema)[0];
        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw Errors.StoreUnavailable(
                location, $"the database's encoding, {encoding}, cannot hold all text. Use a UTF8 database.");
        }

        if (denied)
        {
            throw Errors.StoreUnavailable(
                location, $"your role may not read it. It needs USAGE on the schema {schema}, and SELECT on its tables.");
        }

        if (tables.Length < 2)
        {
            return tables.Length == 0 ? null : throw Errors.StoreCorrupt(location, $"the schema {schema} lacks a table");
        }

        var settings = link
            .Query("SELECT name::text, value::text FROM setting", static row => (row.GetString(0), row.GetString(1)))
            .ToDictionary();
        string? recorded = settings.GetValueOrDefault("format_version");
        long version = long.TryParse(recorded, CultureInfo.InvariantCulture, out long number) ? number : 0;
        return new SqlFormat(SqlFormat.CheckVersion(location, version), settings.GetValueOrDefault("case_sensitive") == "1");
    }

    [GeneratedRegex(@"^[a-z0-9][a-z0-9_]{0,53}\z")]
    private static partial Regex PlainName();
}
