using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

// What the schema of a store consists of. This is the storage format.
internal static partial class PostgresSchema
{
    private const string WaiterTable = """
        CREATE TABLE waiter (
            lease text COLLATE "C",
            token uuid,
            since bigint NOT NULL,
            expires bigint NOT NULL,
            PRIMARY KEY (lease, token))
        """;

    /// <summary>Release 1 reads the version only if it finds this name. Without it, it would call the store damaged.</summary>
    private const string NoticeForRelease1 = "CREATE VIEW node AS SELECT";

    /// <summary>
    /// Merges each provisional map into the one that another writer has committed in its place. Where there is none, the final
    /// call makes it that map.
    /// </summary>
    private const string Settle = """
        CREATE OR REPLACE PROCEDURE settle(drafts bigint[], final boolean) LANGUAGE plpgsql AS $$
        DECLARE
            mine bigint;
            theirs bigint;
        BEGIN
            FOREACH mine IN ARRAY drafts LOOP
                IF final THEN
                    BEGIN
                        UPDATE fact SET provisional = false WHERE id = mine;
                        CONTINUE;
                    EXCEPTION WHEN unique_violation THEN
                    END;
                END IF;
                theirs := (
                    SELECT (SELECT id FROM fact WHERE parent = own.parent AND name = own.name AND NOT provisional)
                    FROM fact own WHERE id = mine);
                IF theirs IS NOT NULL THEN
                    UPDATE fact SET parent = theirs WHERE parent = mine;
                    DELETE FROM fact WHERE id = mine;
                END IF;
            END LOOP;
        END $$
        """;

    private static string View => $"""
        CREATE OR REPLACE VIEW memory (que, type, value, expires) AS
        WITH RECURSIVE tree (id, que, kind, head, value, expires) AS (
            SELECT id, ARRAY[]::text[], kind, head, value, expires FROM fact
            WHERE parent = 0 AND (expires IS NULL OR expires > {Now})
            UNION ALL
            SELECT child.id, que || key, child.kind, child.head, child.value, child.expires FROM tree, LATERAL (
                SELECT id, coalesce(key, (name::bigint - tree.head)::text) AS key, kind, head, value, expires FROM fact
                WHERE parent = tree.id AND (expires IS NULL OR expires > {Now})
                UNION ALL
                SELECT NULL, key, {RecordText.KindSql("json_typeof(part)", "(part #>> '{}')")}, 0,
                    {RecordText.ValueSql("json_typeof(part)", "(part #>> '{}')")}, NULL
                FROM (
                    SELECT * FROM json_each(CASE tree.kind WHEN {Row.RecordKind} THEN tree.value::json END) WHERE key <> chr(1)
                    UNION ALL
                    SELECT (ordinality - 1)::text, value
                    FROM json_array_elements(CASE tree.kind WHEN {SqlFormat.ListInRecord} THEN tree.value::json END)
                        WITH ORDINALITY) AS field (key, part)) AS child)
        SELECT que, {SqlFormat.KindName("kind")},
            CASE kind WHEN {Row.RecordKind} THEN value::json ->> chr(1) WHEN {SqlFormat.ListInRecord} THEN NULL ELSE value END,
            to_timestamp((expires - {DateTime.UnixEpoch.Ticks}) / 1e7)
        FROM tree
        """;

    private static string[] Statements() =>
    [
        "CREATE TABLE setting (name text PRIMARY KEY, value text NOT NULL)",
        "CREATE SEQUENCE id_block",

        // Counters and lists' lengths are rewritten in place, without touching an index, if their page has room.
        """
        CREATE TABLE fact (
            id bigint PRIMARY KEY,
            parent bigint NOT NULL,
            head bigint NOT NULL,
            expires bigint,
            kind integer NOT NULL,
            length integer NOT NULL,
            provisional boolean NOT NULL DEFAULT false,
            name text COLLATE "C" NOT NULL,
            key text,
            value text) WITH (fillfactor = 90)
        """,
        "CREATE UNIQUE INDEX node_child ON fact (parent, name, (CASE WHEN provisional THEN id ELSE 0 END))",
        "CREATE INDEX node_expiry ON fact (expires) WHERE expires IS NOT NULL",
        $"INSERT INTO fact (id, parent, name, kind, head, length) VALUES ({Row.RootId}, 0, '', {Row.MapKind}, 0, 0)",
        """
        CREATE TABLE lease (
            name text COLLATE "C" PRIMARY KEY,
            token uuid NOT NULL,
            machine text NOT NULL,
            process integer NOT NULL,
            since bigint NOT NULL,
            expires bigint NOT NULL,
            username text NOT NULL,
            que text[] NOT NULL)
        """,
        WaiterTable,
        PostgresHistory.Table,
        PostgresHistory.Index,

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

        Settle,
        View,
        NoticeForRelease1,
    ];
}
