using Remember.Core.Brains.Sql;

namespace Remember.Postgres;

// What the schema of a store consists of. This is the storage format.
internal static partial class PostgresSchema
{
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

        // Merges each draft into the map that another writer has committed in its place.
        // Where there is none, a final draft becomes that map.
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
            SELECT id, ARRAY[]::text[], kind, head, value, expires FROM node
            WHERE parent = 0 AND (expires IS NULL OR expires > {Now})
            UNION ALL
            SELECT node.id, tree.que || coalesce(node.key, (node.name::bigint - tree.head)::text),
                node.kind, node.head, node.value, node.expires
            FROM tree JOIN node ON node.parent = tree.id WHERE node.expires IS NULL OR node.expires > {Now})
        SELECT que, {SqlFormat.KindName("kind")}, value, to_timestamp((expires - {DateTime.UnixEpoch.Ticks}) / 1e7) FROM tree
        """,
    ];
}
