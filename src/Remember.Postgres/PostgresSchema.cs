using System.Globalization;
using System.Text.RegularExpressions;
using Remember.Core;
using Remember.Core.Sql;

namespace Remember.Postgres;

/// <summary>Makes the schema that holds one namespace, and tells a store from any other schema.</summary>
internal static partial class PostgresSchema
{
    /// <summary>The server's time in .NET ticks, the same throughout a statement.</summary>
    public const string Now = "((date_part('epoch', statement_timestamp()) * 1e7)::bigint + 621355968000000000)";

    private const string Survey = """
        SELECT current_setting('server_encoding'), namespace.oid IS NOT NULL, has_schema_privilege(namespace.oid, 'USAGE') IS FALSE,
            ARRAY(SELECT relname::text FROM pg_class WHERE relname IN ('setting', 'node') AND relnamespace = namespace.oid)
        FROM (SELECT) AS one LEFT JOIN pg_namespace namespace ON nspname = $1::name
        """;

    /// <summary>A name that needs no quoting and is never cut short, so that namespaces stay apart exactly.</summary>
    public static string NameOf(string @namespace) => @namespace is "" ? "remember"
        : PlainName().IsMatch(@namespace) ? $"remember_{@namespace}"
        : $"remember__{SqlText.Digest(@namespace)[..48].ToLowerInvariant()}";

    /// <summary>The case rule of the store, or null if it has not been made. Nothing is written.</summary>
    public static bool? Inspect(PostgresLink link) => Inspect(link, out _);

    /// <summary>Makes the store, unless another machine has just done so, and returns its case rule.</summary>
    public static bool Create(PostgresLink link, string @namespace, bool caseSensitive)
    {
        link.Tell("BEGIN");
        link.Query("SELECT pg_advisory_xact_lock($1)", static _ => true, LockKeys.Of(link.Pool.Schema).Making);
        link.IsPinned = true;
        bool? existing = Inspect(link, out bool hasSchema);
        if (existing is null)
        {
            // An administrator may have made the schema for a role that could not.
            foreach (string statement in hasSchema ? Statements() : [$"CREATE SCHEMA {link.Pool.Schema}", .. Statements()])
            {
                link.Tell(statement);
            }

            link.Tell(
                "INSERT INTO setting VALUES ('format_version', $1), ('case_sensitive', $2), ('namespace', $3)",
                $"{SqlFormat.Version}", caseSensitive ? "1" : "0", SqlText.Encode(@namespace));
        }

        link.Commit();
        return existing ?? caseSensitive;
    }

    private static bool? Inspect(PostgresLink link, out bool hasSchema)
    {
        string location = link.Pool.Location;
        (string encoding, hasSchema, bool denied, string[] tables) = link.Query(
            Survey,
            static row => (row.GetString(0), row.GetBoolean(1), row.GetBoolean(2), row.GetFieldValue<string[]>(3)),
            link.Pool.Schema)[0];
        if (encoding is not ("UTF8" or "SQL_ASCII"))
        {
            throw Errors.StoreUnavailable(
                location, $"the database's encoding, {encoding}, cannot hold all text. Use a UTF8 database.");
        }

        if (denied)
        {
            throw Errors.StoreUnavailable(location, $"this role may not use the schema {link.Pool.Schema}. Grant it rights there.");
        }

        if (tables.Length < 2)
        {
            return tables.Length == 0 ? null : throw Errors.StoreCorrupt(location, $"the schema {link.Pool.Schema} lacks a table");
        }

        var settings = link.Query("SELECT name::text, value::text FROM setting", static row => (row.GetString(0), row.GetString(1)))
            .ToDictionary();
        bool versioned = long.TryParse(settings.GetValueOrDefault("format_version"), CultureInfo.InvariantCulture, out long version);
        SqlFormat.CheckVersion(location, versioned ? version : 0);
        return settings.GetValueOrDefault("case_sensitive") == "1";
    }

    private static string[] Statements() =>
    [
        "CREATE TABLE setting (name text PRIMARY KEY, value text NOT NULL)",
        "CREATE SEQUENCE id_block",

        // Counters and lists' lengths are rewritten in place, without touching an index, if their page has room.
        """
        CREATE TABLE node (
            id bigint PRIMARY KEY,
            parent bigint NOT NULL,
            head bigint NOT NULL,
            expires bigint,
            kind integer NOT NULL,
            length integer NOT NULL,
            draft boolean NOT NULL DEFAULT false,
            name text COLLATE "C" NOT NULL,
            key text,
            value text) WITH (fillfactor = 90)
        """,
        "CREATE UNIQUE INDEX node_child ON node (parent, name, (CASE WHEN draft THEN id ELSE 0 END))",
        "CREATE INDEX node_expiry ON node (expires) WHERE expires IS NOT NULL",
        $"INSERT INTO node (id, parent, name, kind, head, length) VALUES ({Row.RootId}, 0, '', {Row.MapKind}, 0, 0)",
        """
        CREATE TABLE lease (
            name text COLLATE "C" PRIMARY KEY,
            token uuid NOT NULL,
            machine text NOT NULL,
            process integer NOT NULL,
            since bigint NOT NULL,
            expires bigint NOT NULL)
        """,

        // Gives a block of ids, or null if the wait ran out. Leaving by the handler lets go of the locks taken so far.
        """
        CREATE FUNCTION claim(shared bigint[], sole bigint, milliseconds bigint) RETURNS bigint
        LANGUAGE plpgsql SET lock_timeout = 0 AS $$
        DECLARE
            above bigint;
            ignored text := set_config('lock_timeout', milliseconds::text, true);
        BEGIN
            FOREACH above IN ARRAY shared LOOP
                ignored := pg_advisory_xact_lock_shared(above);
            END LOOP;
            ignored := pg_advisory_xact_lock(sole);
            RETURN nextval('id_block');
        EXCEPTION WHEN lock_not_available THEN
            RETURN NULL;
        END $$
        """,

        // Merges each draft into the map that another writer has committed in its place. Failing that, a final one becomes that map.
        """
        CREATE PROCEDURE settle(drafts bigint[], final boolean) LANGUAGE plpgsql AS $$
        DECLARE
            mine bigint;
            theirs bigint;
        BEGIN
            FOREACH mine IN ARRAY drafts LOOP
                IF final THEN
                    BEGIN
                        UPDATE node SET draft = false WHERE id = mine;
                        CONTINUE;
                    EXCEPTION WHEN unique_violation THEN
                    END;
                END IF;
                theirs := (
                    SELECT (SELECT id FROM node WHERE parent = own.parent AND name = own.name AND NOT draft)
                    FROM node own WHERE id = mine);
                IF theirs IS NOT NULL THEN
                    UPDATE node SET parent = theirs WHERE parent = mine;
                    DELETE FROM node WHERE id = mine;
                END IF;
            END LOOP;
        END $$
        """,
        $"""
        CREATE VIEW memory (que, type, value, expires) AS
        WITH RECURSIVE tree (id, que, kind, head, value, expires) AS (
            SELECT id, ARRAY[]::text[], kind, head, value, expires FROM node WHERE parent = 0 AND (expires IS NULL OR expires > {Now})
            UNION ALL
            SELECT node.id, tree.que || coalesce(node.key, (node.name::bigint - tree.head)::text),
                node.kind, node.head, node.value, node.expires
            FROM tree JOIN node ON node.parent = tree.id WHERE node.expires IS NULL OR node.expires > {Now})
        SELECT que, {SqlFormat.KindName("kind")}, value, to_timestamp((expires - {DateTime.UnixEpoch.Ticks}) / 1e7) FROM tree
        """,
    ];

    [GeneratedRegex(@"^[a-z0-9][a-z0-9_]{0,53}\z")]
    private static partial Regex PlainName();
}
